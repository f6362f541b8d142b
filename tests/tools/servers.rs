//! The example servers, and the page that hunts with one.

use crate::support::pages::run_page;
use crate::support::{Folder, quoted, root};

pub fn the_page_on_the_analyzer_works() {
    assert!(run_page(&root().join("docs/real-bug.md")) >= 4);
}

pub fn the_java_server_outlives_an_exit_and_an_exception() {
    let folder = Folder::new();
    let checker = r#"public class Checker { public static void main(String[] words) {
        System.out.println("got " + String.join("+", words));
        if (words[0].equals("exit")) { System.exit(3); }
        if (words[0].equals("throw")) { throw new IllegalStateException("boom"); }
    } }"#;
    let server = quoted(&root().join("examples/servers/JavaServer.java"));
    let java = format!("java -Djava.security.manager=allow -cp . {server} Checker");
    let script = format!(r"javac Checker.java && printf '1\ta b\tc\n2\texit\n3\tthrow\n4\td\n' | {java}");
    let replies = "got a b+c\nttac-done 1 0\ngot exit\nttac-done 2 3\ngot throw\nttac-done 3 1\ngot d\nttac-done 4 0\n";
    assert_eq!(folder.write("Checker.java", checker).shell(&script).fails(0, "boom").out, replies);
}

/// There is a warning if the server leaves a test to a fresh process.
fn serves(name: &str) {
    let adapter = quoted(&root().join(format!("examples/servers/{name}.toml")));
    let run = Folder::new().ttac(&format!("test --tool {adapter} --count 12 --tiles 2 --timeout 60 --format json"));
    assert_eq!(run.err, "");
    assert_eq!(run.json()["passed"], 12);
}

pub fn prism_is_served() {
    serves("prism");
}

pub fn theta_is_served() {
    serves("theta");
}
