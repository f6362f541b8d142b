E<> P.goal && Q.q1
