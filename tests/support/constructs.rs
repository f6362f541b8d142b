//! Attributes of an edge, at the ends of tChecker's language.

pub fn edge(attributes: &str) -> String {
    format!(
        "system:S\nevent:a\nclock:1:x\nclock:2:y\nint:1:-9:9:0:i\nint:2:0:9:1:v\nprocess:P\nlocation:P:l{{initial:}}\n\
        location:P:m\nlocation:P:g{{labels:final}}\nedge:P:l:m:a{{{attributes}}}\nedge:P:m:g:a{{provided:i==3}}\n"
    )
}

pub const ANSWERED: [(&str, bool); 9] = [
    ("do:local k; local t[3]; while k<3 do t[k]=k; k=k+1 end; i=t[1]+t[2]", true),
    ("do:local x=3; i=x", true),
    ("do:i=-7/2+6", true),
    ("do:i=-7%4", false),
    ("do:i=1 : do:i=i*3;", true),
    ("provided:y[v[0]]>1 && y[i]<1 : do:i=3", false),
    ("provided:i!=0 && 3/i : do:i=3", false),
    ("provided:1<x<2 && x>-1 && !!v[1] : do:i=3", true),
    ("do:if v[0] then local t=3; i=t else nop end", true),
];

pub const REFUSED_BY_TCHECKER: [&str; 11] = [
    "provided:x-y[0]<1",
    "provided:(i==0&&i<1)&&i<2",
    "provided:(!i)",
    "provided:2>1>0",
    "do:v[0]=i==0",
    "do:x=y[0]+1",
    "provided:",
    "do:while v[0] do x=v[0]; v[0]=0 end",
    "provided:(x)<1",
    "provided:x<1 # soon\n",
    "provided:x\u{a0}<1",
];

pub const ABORTING: [&str; 8] = [
    "provided:x<0 : do:i=10",
    "provided:x<v[2] && i>0",
    "provided:y[2]<1",
    "do:i=1/i",
    "do:x=-1",
    "provided:x<1073741823",
    "do:if v[0] then local t end; i=t",
    "provided:2147483648",
];
