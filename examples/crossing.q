// Never two at once.
A[] not (Train(0).inside and Train(1).inside)
E<> Train(1).inside and Train(1).x > 4
Gate.shut --> Gate.open
sup{Train(0).inside}: Train(0).x
