//! The formatter's properties, on generated models with random layout and comments.

use super::token::{Token, tokens};
use super::{format, tidy};
use crate::base::number::{Random, seeds};
use crate::base::source::Sources;
use crate::testing::generate::{Recipe, generate, with_expectation};

fn texts(text: &str, comments: bool) -> Vec<&str> {
    tokens(text).filter(|(token, _)| token.is_comment() == comments).map(|(_, range)| &text[range]).collect()
}

fn scrambled(text: &str, random: &mut Random) -> String {
    let gaps = ["\n", "\n\n\n", "\t", " /* a */ ", "\n/* b\n c */", " // d\n", "\n\n/// e\n", " /* f */\n"];
    let percent = *random.pick(&[2, 10, 60]);
    let mut pieces = Vec::new();
    for (token, range) in tokens(text) {
        pieces.extend([&text[range], if random.chance(percent) { *random.pick(&gaps) } else { " " }]);
        // Long chains, so that some lines wrap.
        pieces.extend(std::iter::repeat_n(
            " Pass -> ",
            if token == Token::Arrow && text.ends_with(' ') { random.below(30) } else { 0 },
        ));
    }
    pieces.concat()
}

#[test]
fn formatting_keeps_tokens_and_comments_and_is_idempotent() {
    for seed in seeds(300) {
        let random = &mut Random::new(seed);
        let generated = with_expectation(&generate(&Recipe::default(), random).unwrap().compilation);
        assert_eq!(tidy(&generated), generated);
        let chains = "model M { start -> A -> B; for i in 0..2 { a[i].p -> b(-1, <); } } ";
        for messy in [scrambled(&generated, random), scrambled(chains, random)] {
            let once = format(&Sources::default().add("-", messy.clone(), false).unwrap()).unwrap();
            assert_eq!([texts(&once, false), texts(&once, true)], [texts(&messy, false), texts(&messy, true)]);
            assert_eq!(tidy(&once), once, "{messy}");
        }
    }
}
