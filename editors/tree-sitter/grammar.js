// The grammar of `.tta`. It follows grammar/tta.lalrpop, and a test holds the two together.

const list = (rule) => optional(seq(rule, repeat(seq(",", rule)), optional(",")));
const several = (rule) => seq(rule, repeat(seq(",", rule)));

// These start a statement if a name follows, and are names anywhere else.
const STATEMENT_WORDS = ["var", "chan", "broadcast", "sync", "urgent", "committed", "time", "process", "branch"];

const RESERVED = [
  "use", "const", "tile", "parametric", "priced", "model", "clock", "in", "out", "accept", "loc", "let", "weight", "expect",
  "for", "assume", "guarantee", "invariant", "when", "rate", "cost", "reset", "on", "start", "mu", "inf", "true", "false",
];

const PRECEDENCE = { or: 1, and: 2, not: 3, comparison: 4, sum: 5, product: 6 };

module.exports = grammar({
  name: "tta",
  word: ($) => $.identifier,
  reserved: { global: () => RESERVED },
  extras: ($) => [/[\s\p{White_Space}\uFEFF\u200B]/u, $.comment],

  rules: {
    source_file: ($) => repeat(choice($.import, $.constant, $.tile, $.model)),

    import: ($) =>
      seq("use", choice(seq(field("library", $.identifier), "::", choice($.identifier, "*", seq("{", list($.identifier), "}"))), $.string), ";"),
    constant: ($) => seq("const", field("name", $.identifier), "=", $._expression, ";"),
    tile: ($) =>
      seq("tile", field("name", $.identifier), optional(seq("(", list($.parameter), ")")), choice($.block, seq("=", $._instance, ";"))),
    parameter: ($) => seq(field("name", $.identifier), ":", field("type", $.identifier)),
    model: ($) =>
      seq(optional(choice("parametric", "priced", "probabilistic")), "model", field("name", $.identifier), optional($.parameters), $.block),
    parameters: ($) => seq("(", several(choice($.identifier, $.mu)), optional(","), ")"),

    block: ($) => seq("{", repeat($._statement), "}"),
    _statement: ($) =>
      choice($.clocks, $.variable, $.channels, $.time, $.process, $.constant, $.location, $.export, $.instance, $.chain, $.weight, $.expectation, $.loop),
    clocks: ($) => seq("clock", several($.name), ";"),
    variable: ($) => seq("var", $.identifier, optional($._index), "in", $._range, optional(seq("=", $._expression)), ";"),
    channels: ($) => seq(choice("chan", "broadcast", "sync"), several($.name), ";"),
    time: ($) => seq("time", $.identifier, ";"),
    process: ($) => seq("process", $.name, $.block),
    location: ($) => seq(choice("in", "out", "accept", "loc", "urgent", "committed", "branch"), $.name, repeat($.clause), ";"),
    export: ($) => seq(choice("in", "out"), $.name, "=", $._endpoint, ";"),
    instance: ($) => seq("let", $.name, "=", $._instance, optional(seq("with", $.mu, "=", $._expression)), ";"),
    chain: ($) => seq($._endpoint, repeat1(seq($._arrow, $._endpoint)), repeat($.clause), choice(";", $.updates)),
    weight: ($) => seq("weight", optional(seq($.name, $._arrow)), choice($.name, "accept"), "=", $._expression, ";"),
    expectation: ($) => seq("expect", $._expression, ";"),
    loop: ($) => seq("for", $.identifier, "in", $._range, $.block),

    _range: ($) => seq($._expression, "..", $._expression),
    _index: ($) => seq("[", $._expression, "]"),
    _arrow: () => choice("->", "→"),
    _word: ($) => choice($.identifier, alias(choice(...STATEMENT_WORDS), $.identifier)),
    name: ($) => seq($._word, repeat($._index)),
    _endpoint: ($) => choice("start", seq($.name, optional(seq(".", field("port", $.name)))), $.call),
    _instance: ($) => choice(field("tile", $.identifier), $.call),
    call: ($) => seq(field("tile", $._word), "(", list(choice($._expression, $.operator)), ")"),
    clause: ($) =>
      choice(
        seq(choice("assume", "guarantee", "invariant", "when", "rate", "cost", "chance"), $._expression),
        seq("reset", several($.name)),
        seq("on", $.name, optional(choice("!", "¬", "?"))),
      ),
    updates: ($) => seq("{", repeat($.assignment), "}"),
    assignment: ($) => seq($.name, "=", $._expression, ";"),

    _expression: ($) => choice($.logic, $.negation, $.comparison, $._number),
    logic: ($) =>
      choice(
        prec.left(PRECEDENCE.or, seq($._expression, choice("||", "∨"), $._expression)),
        prec.left(PRECEDENCE.and, seq($._expression, choice("&&", "∧"), $._expression)),
      ),
    negation: ($) => prec(PRECEDENCE.not, seq(choice("!", "¬"), $._expression)),
    comparison: ($) => prec(PRECEDENCE.comparison, seq($._number, repeat1(seq(choice($.operator, $.identifier), $._number)))),
    _number: ($) => choice($.arithmetic, $._atom),
    arithmetic: ($) =>
      choice(
        prec.left(PRECEDENCE.sum, seq($._number, choice("+", "-"), $._number)),
        prec.left(PRECEDENCE.product, seq($._number, choice("*", "/", "%"), $._number)),
      ),
    _atom: ($) => choice($.number, $.name, $.place, $.function, $.mu, $.infinity, $.boolean, $.minus, $.brackets),
    function: ($) => seq(field("name", $._word), "(", list($._expression), ")"),
    place: ($) => seq($.name, ".", field("port", $.name)),
    minus: ($) => seq("-", $._atom),
    brackets: ($) => seq("(", $._expression, ")"),

    operator: () => choice("<", "<=", "≤", "⩽", "==", "!=", "≠", ">=", "≥", "⩾", ">"),
    mu: () => choice("mu", "μ", "µ"),
    infinity: () => choice("inf", "∞"),
    boolean: () => choice("true", "false"),
    identifier: () => /[\p{XID_Start}_]\p{XID_Continue}*/u,
    number: () => /[0-9]+(\.[0-9]+)?/,
    string: () => /"[^"\n]*"/,
    comment: () => token(choice(/\/\/[^\n]*/, /\/\*([^*]|\*+[^*/])*\*+\//)),
  },
});
