if exists('b:current_syntax')
  finish
endif

" Brackets and quotes bind first, so `[(* a b)]` is one name and holds no comment.
let s:name = '\%(\[[^]]*\]\|<[^> ]*>\|"[^"]*"\|\%(->\)\@![^[:space:](),:%#]\)\+'
let s:headings = 'Ops\|Automaton\|States\|Final\s\+States\|Transitions\|Prior'
      \ . '\|Vars\|TRS\|Set\|Description\|Patterns\|Equations\|Approximation\|Const'

" Of two matches that start together, the later wins.
execute 'syntax match timbukState ;' . s:name . ';'
execute 'syntax match timbukConstant ;^\s*' . s:name . '\ze\s*\%(->\|→\);'
execute 'syntax match timbukSymbol ;' . s:name . '\ze\%((\*\@!\|:\s*0*[1-9]\);'
execute 'syntax match timbukAutomaton ;' . s:name . '; contained'
execute 'syntax match timbukHeading ;\%(' . s:headings . '\|\%(^\)\@<=\%(' . tolower(s:headings) . '\)\)\S\@!\%(\s*->\)\@!;'
syntax match timbukHeading /Automaton\s\@=\%(\s*->\)\@!/ nextgroup=timbukAutomaton skipwhite
syntax match timbukRank /:\s*\d\+/hs=s+1
syntax match timbukArrow /->\|→/

syntax match timbukComment /[%#].*/ contains=@Spell
syntax region timbukComment start=/(\*/ end=/\*)/ contains=@Spell
syntax region timbukComment start="/\*" end="\*/" contains=@Spell
syntax sync minlines=100

highlight default link timbukHeading Keyword
highlight default link timbukAutomaton Type
highlight default link timbukSymbol Function
highlight default link timbukConstant Constant
highlight default link timbukState @variable
highlight default link timbukRank Number
highlight default link timbukArrow Operator
highlight default link timbukComment Comment

let b:current_syntax = 'timbuk'
