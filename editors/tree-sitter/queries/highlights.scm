; Where several patterns fit a node, the last one wins.

(identifier) @variable

[
  "use" "const" "tile" "parametric" "priced" "probabilistic" "model"
  "clock" "var" "chan" "broadcast" "sync" "time" "process"
  "in" "out" "accept" "loc" "urgent" "committed" "branch" "let" "with" "weight" "expect" "for"
  "assume" "guarantee" "invariant" "when" "rate" "cost" "chance" "reset" "on"
] @keyword

["start" (mu) (infinity) (boolean)] @constant.builtin
(number) @number
(string) @string
(comment) @comment

[(operator) "->" "→" "&&" "∧" "||" "∨" "!" "¬" "?" "+" "-" "*" "/" "%" "=" ".."] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
[";" "," ":" "::" "."] @punctuation.delimiter

(tile name: (identifier) @type)
(model name: (identifier) @type)
(_ tile: (identifier) @type)
(parameter type: (identifier) @type.builtin)
(parameter name: (identifier) @variable.parameter)
(parameters (identifier) @variable.parameter)
(constant name: (identifier) @constant)
(function name: (identifier) @function.builtin)
(_ port: (name (identifier) @property))
(import library: (identifier) @module)
