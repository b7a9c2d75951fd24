//! Inputs of kinds that have broken other tools, from `../shared/cases`.

use super::json;
use crate::reductions::METHODS;
use tac_tests::corpus::{shared, size, text_of, timbuk};
use tac_tests::shell::Folder;

fn cases() -> Option<Folder> {
    let folder = Folder::with(&[]);
    for entry in shared("cases")?.read_dir().unwrap().map(Result::unwrap) {
        folder.write(entry.file_name().to_str().unwrap(), text_of(&entry.path()));
    }
    Some(folder)
}

#[test]
fn each_has_exactly_its_trees_after_every_method_and_in_every_format() {
    let Some(folder) = cases() else { return };
    let expected = [
        ("epsilon.timbuk", "g(a)\n"),
        ("nested.timbuk", "f(a, g(a))\n"),
        ("full-stops.timbuk", "s(z)\n"),
        ("keyword-line.timbuk", "g(a)\n"),
        ("range.timbuk", "g(g(a))\n"),
        ("nothing.timbuk", ""),
        ("ruleless-state.timbuk", "a\n"),
        ("final-leaf.ta", "a\ng(b)\n"),
    ];
    for (file, trees) in expected {
        assert_eq!(folder.tac(&format!("sample {file}")).ok(), trees, "{file}");
        for method in METHODS {
            for command in ["build", "build --format ta", "reduce"] {
                let result =
                    folder.tac(&format!("{command} {file} --method {method} --verify")).ok();
                assert_eq!(
                    folder.piped("sample -", &result).ok(),
                    trees,
                    "{command} {file} {method}"
                );
            }
        }
    }
}

#[test]
fn nothing_goes_through_every_command() {
    let Some(folder) = cases() else { return };
    for command in [
        "check",
        "stats",
        "relation",
        "build --format dot",
        "build --format json",
        "equiv nothing.timbuk",
    ] {
        folder.tac(&format!("{command} nothing.timbuk")).ok();
    }
    folder.tac("subset nothing.timbuk range.timbuk").ok();
    folder.tac("accepts nothing.timbuk a").exits(1);
    folder.write("a.ta", "import \"nothing.timbuk\" as N\nassert N is empty\nassert !N is empty\n");
    folder.tac("check a.ta").ok();
}

#[test]
fn a_cut_off_file_has_an_error_at_the_end_of_line_7() {
    let Some(folder) = cases() else { return };
    let finished = folder.tac("build cut-off.timbuk --message-format json").exits(1);
    let (error, length) =
        (json(&finished.err), folder.read("cut-off.timbuk").lines().nth(6).unwrap().len());
    assert_eq!((&error["end_line"], &error["end_column"]), (&7.into(), &(length + 1).into()));
    assert_eq!(finished.out, "");
}

#[test]
fn states_without_rules_and_keywords_as_names() {
    let Some(folder) = cases() else { return };
    assert_eq!(size(&timbuk(&folder.tac("build keywords.ta").ok())), (1, 5));
    assert_eq!(size(&timbuk(&folder.tac("build ruleless-state.timbuk --reduce").ok())), (1, 1));
    let whole = timbuk(&folder.read("ruleless-state.timbuk"));
    let dot = folder.tac("build ruleless-state.timbuk --format dot").ok();
    for direction in ["down", "up"] {
        let pairs =
            folder.tac(&format!("relation ruleless-state.timbuk --direction {direction}")).ok();
        for name in whole.states().map(|state| whole.state_name(state)) {
            assert!(
                pairs.contains(&format!("{name} <= {name}\n"))
                    && dot.contains(&format!("\"{name}\""))
            );
        }
    }
}

#[test]
fn symbols_in_another_order_and_equal_state_names_are_told_apart() {
    let folder = Folder::with(&[
        ("ab", "Ops a:0 b:0 g:1 Final States q Transitions a -> p g(p) -> q"),
        ("ba", "Ops g:1 b:0 a:0 Final States q Transitions a -> p g(p) -> q"),
        ("other", "Ops b:0 a:0 g:1 Final States p Transitions b -> q g(q) -> p"),
        ("a.ta", "import \"ab\" as A\nimport \"other\" as B\nautomaton U = A | B\n"),
    ]);
    folder.tac("equiv ab ba").ok();
    folder.tac("equiv ab other").exits(1);
    assert_eq!(folder.tac("sample a.ta").ok(), "g(a)\ng(b)\n");
}
