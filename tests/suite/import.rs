//! `ttac import`.

use crate::support::{example, piped};

fn sample() -> String {
    example("tabec_tile.xml")
}

#[test]
fn comments_layout_and_spellings_make_no_difference() {
    let plain = piped("import -", &sample()).ok();
    assert!(plain.contains("weight out0 = 1 < mu <= 3;"), "{plain}");
    for (from, to) in [
        (" = 0", " := 0 // again\n"),
        ("&amp;&amp;", "/* too */ and\n"),
        ("y == param", "(param == <!-- here -->y)"),
        ("y &gt; 2", "<![CDATA[not (y <= 2)]]>"),
        ("x = 0", "x = 0; x = 0;"),
        ("clock x, y;", "const int N = 2 * 3; clock x; clock y;"),
        ("<nta>", "<!DOCTYPE nta SYSTEM 'missing.dtd'><nta>"),
        (
            "<target ref=\"id1\"/>",
            "<target ref=\"id1\"/><label kind=\"synchronisation\"> </label><nail x=\"1\" y=\"1\"/>",
        ),
    ] {
        assert_eq!(piped("import -", &sample().replace(from, to)).ok(), plain, "{to}");
    }
}

#[test]
fn a_feature_that_a_tile_cannot_express_is_named() {
    for (from, to, named) in [
        ("clock x, y;", "clock x, y; int n;", "a variable"),
        ("clock x, y;", "clock x, y; chan go;", "a channel"),
        ("clock x, y;", "clock x[2], y;", "an array"),
        ("<name>out</name>", "<name>out</name><urgent/>", "urgent"),
        ("kind=\"assignment\">x = 0", "kind=\"synchronisation\">go!", "synchronisation"),
        ("kind=\"assignment\">x = 0", "kind=\"select\">i : int[0,1]", "select"),
        ("x = 0", "x = 1", "anything but 0"),
        ("y == param", "y - x == 1", "difference"),
        ("y == param", "y == param + 1", "param"),
        ("</template>", "</template><template/>", "second template"),
        ("<init", "<branchpoint id=\"b\"/><init", "branchpoint"),
        ("system Process;", "Other = Template(); system Process, Other;", "several processes"),
        ("<nta>", "<!DOCTYPE nta [<!ENTITY e SYSTEM 'tile.xml'>]><nta>", "entity"),
    ] {
        let run = piped("import -", &sample().replace(from, to)).fails(1, "error[unsupported]").fails(1, named);
        assert_eq!(run.out, "");
    }
}

#[test]
fn a_tile_with_outputs_and_accepting_locations_becomes_two() {
    let looping = "<transition><source ref=\"id2\"/><target ref=\"id2\"/></transition></template>";
    let both = sample().replace("x=\"408\"", "color=\"#ff0000\"").replace("</template>", looping);
    let model = "parametric model M { start -> Imported -> Imported_accept; expect 1 < mu <= 3; }";
    assert_eq!(piped("check -", &(piped("import -", &both).ok() + model)).err, "");
}
