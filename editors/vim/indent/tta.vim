if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=TtaIndent(v:lnum) indentkeys=0},!^F,o,O
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

" A line without its comments.
function! s:Code(line) abort
  return trim(substitute(getline(a:line), '/\*.\{-}\*/\|//.*$', '', 'g'))
endfunction

function! s:CodeAbove(line) abort
  let l:above = prevnonblank(a:line - 1)
  while l:above > 0 && s:Code(l:above) ==# ''
    let l:above = prevnonblank(l:above - 1)
  endwhile
  return l:above
endfunction

" Whether a line goes on with the statement above it.
function! s:Continues(line) abort
  let l:above = s:CodeAbove(a:line)
  return l:above > 0 && s:Code(l:above) !~# '[;{}]$'
endfunction

" As `ttac fmt` indents: a level for each open block, and one more inside a statement.
function! TtaIndent(line) abort
  let l:above = s:CodeAbove(a:line)
  if l:above == 0
    return 0
  endif
  let l:levels = (s:Code(l:above) =~# '{$') - (s:Code(a:line) =~# '^}') + s:Continues(a:line) - s:Continues(l:above)
  return indent(l:above) + l:levels * shiftwidth()
endfunction
