scriptencoding utf-8

if exists('b:current_syntax')
  finish
endif

syntax keyword ttaDeclaration tile model parametric priced const clock let in out accept loc
" These are keywords only at the start of a statement, before a name.
syntax match ttaDeclaration /\(^\|[;{}]\)\s*\zs\(var\|chan\|broadcast\|sync\|urgent\|committed\|branch\|process\)\ze\s\+\K/
syntax match ttaDeclaration /\<time\s\+weak\>/
syntax match ttaClause /\<with\ze\s\+\(mu\|μ\|µ\)\s*=/
syntax match ttaDeclaration /\<probabilistic\ze\s\+model\>/
syntax match ttaClause /\<chance\>/
syntax keyword ttaStatement use for start weight expect
syntax keyword ttaClause assume guarantee invariant when rate cost reset on
syntax keyword ttaConstant mu μ µ inf true false
syntax match ttaConstant /∞/
syntax match ttaOperator /->\|[<>=!]=\?\|&&\|||\|\.\.\|[-+*\/%?→≤≥⩽⩾≠∧∨¬]/
syntax match ttaNumber /\<\d\+\(\.\d\+\)\?\>/
syntax match ttaType /\<\u\w*\l\w*\>/
syntax match ttaType /\(:\s*\)\@8<=\(int\|cmp\)\>/
syntax match ttaFunction /\<\(min\|max\)\ze\s*(/
syntax match ttaString /"[^"]*"/
syntax match ttaComment "//.*$" contains=@Spell
syntax match ttaDocComment "///.*$" contains=@Spell
syntax region ttaComment start="/\*" end="\*/" contains=@Spell
syntax sync ccomment ttaComment

highlight default link ttaDeclaration Structure
highlight default link ttaStatement Statement
highlight default link ttaClause Keyword
highlight default link ttaConstant Constant
highlight default link ttaOperator Operator
highlight default link ttaNumber Number
highlight default link ttaType Type
highlight default link ttaFunction Function
highlight default link ttaString String
highlight default link ttaComment Comment
highlight default link ttaDocComment SpecialComment

let b:current_syntax = 'tta'
