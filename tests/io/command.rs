use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::common::*;

fn deboor(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_deboor"));
    command.current_dir(folder).args(line.split_whitespace());
    command
}

/// The exit code, standard output and standard error.
fn run(folder: &Path, line: &str) -> (i32, String, String) {
    let output = deboor(folder, line).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn info_counts_and_warns() {
    let folder = folder("info");
    std::fs::write(folder.join("a.dxf"), crate::dxf::sample()).unwrap();
    let (code, out, errors) = run(&folder, "info a.dxf --json");
    assert_eq!((code, errors.as_str()), (0, "warning: a.dxf: skipped: 1 TEXT\n"));
    let report: Value = serde_json::from_str(&out).unwrap();
    let found = ["curves", "degrees", "skipped"].map(|key| report[key].clone());
    assert_eq!(found, [json!(5), json!({"1": 1, "2": 4}), json!({"TEXT": 1})]);
    assert_eq!(report["bounds"][1], json!([6.0, 6.0, 2.0]));
    assert_says(
        run(&folder, "info a.dxf").1,
        &["curves   5 (2 closed, 3 rational)", "skipped  1 TEXT"],
    );
    let line = json!({"type": "bspline", "degree": 1});
    let patch = json!({"points": [[[0, 0], [0, 1]], [[2, 0], [2, 1]]], "u": line, "v": line});
    let scene = json!({"version": 1, "surfaces": [patch]});
    std::fs::write(folder.join("a.json"), scene.to_string()).unwrap();
    assert_says(run(&folder, "info a.json").1, &["surfaces 1", "to [2.0, 1.0, 0.0]"]);
}

#[test]
fn exit_codes_tell_bad_input_from_a_wrong_command_line() {
    let folder = folder("exit");
    std::fs::write(folder.join("a.csv"), "1,2\n3,4\n5,?\n").unwrap();
    std::fs::write(folder.join("a.step"), "1,2").unwrap();
    for (line, expected, word) in [
        ("info a.csv", 0, "warning: a.csv: line 3"),
        ("info a.csv --strict", 1, "error: a.csv: line 3"),
        ("info gone.json", 1, "gone.json"),
        ("info a.step", 1, ".dxf"),
        ("info a.csv --smooth --tension -1", 1, "not negative"),
        ("info a.csv --tension 1", 2, "--smooth"),
        ("info a.ttf", 2, "--text"),
        ("infos", 2, "info"),
    ] {
        let (code, _, errors) = run(&folder, line);
        assert!(code == expected && errors.contains(word), "{line}: exit {code}: {errors}");
    }
}

#[test]
fn every_command_has_an_example_and_completions() {
    let here = Path::new(".");
    assert_eq!(run(here, "--version").1, concat!("deboor ", env!("CARGO_PKG_VERSION"), "\n"));
    let (help, completions) = (run(here, "--help").1, run(here, "completions bash").1);
    let listed = help
        .split_once("Commands:\n")
        .unwrap()
        .1
        .lines()
        .map_while(|line| line.split_whitespace().next());
    for name in listed.filter(|name| *name != "help") {
        assert_says(
            run(here, &format!("{name} --help")).1,
            &["Example", &format!("deboor {name}")],
        );
        assert_says(&completions, &[&format!("deboor,{name})")]);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for line in ["completions zsh", "info assets/sample.json", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output =
            deboor(Path::new(env!("CARGO_MANIFEST_DIR")), line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{line}");
    }
}

#[cfg(feature = "usd")]
#[test]
fn a_parser_that_asks_for_too_much_memory_is_an_error() {
    let folder = folder("memory");
    let mut bytes = std::io::Cursor::new(Vec::new());
    openusd::usdc::CrateWriter::write(
        &openusd::usda::parse("#usda 1.0\ndef \"A\" {}").unwrap(),
        &mut bytes,
    )
    .unwrap();
    let mut bytes = bytes.into_inner();
    let entry = bytes.windows(6).rposition(|name| name == b"TOKENS").unwrap();
    let section = usize::from_le_bytes(bytes[entry + 16..entry + 24].try_into().unwrap());
    // The packed size of the tokens: past any address space, and then past what a `Vec` can hold.
    for size in [1_u64 << 60, u64::MAX] {
        bytes[section + 16..section + 24].copy_from_slice(&size.to_le_bytes());
        std::fs::write(folder.join("a.usdc"), &bytes).unwrap();
        let (code, _, errors) = run(&folder, "info a.usdc");
        assert!(
            code == 1 && errors.starts_with("error: a.usdc: ") && errors.lines().count() == 1,
            "{errors}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_run_leaves_nothing_behind() {
    let folder = folder("killed").canonicalize().unwrap();
    std::fs::write(folder.join("a.json"), deboor::io::SAMPLE).unwrap();
    let line = "tessellate a.json -o b.csv --segments 1000000 --backend cpu";
    let mut child = deboor(&folder, line).spawn().unwrap();
    let handles = format!("/proc/{}/fd", child.id());
    let is_writing = || {
        std::fs::read_dir(&handles).unwrap().flatten().any(|handle| {
            let is_ours = handle.path().read_link().is_ok_and(|path| path.starts_with(&folder));
            is_ours && handle.path().metadata().is_ok_and(|file| file.len() > 1 << 20)
        })
    };
    while !is_writing() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn input_options_show_and_choose_curves() {
    let folder = folder("choose");
    let header = crate::dxf::groups("0 SECTION 2 HEADER 9 $INSUNITS 70 1 0 ENDSEC");
    let lines = "0 LINE 8 Cut 11 1 0 LINE 8 Old 11 2 0 LINE 8 Mark 11 3";
    std::fs::write(
        folder.join("a.dxf"),
        header + &crate::dxf::drawing("0 LAYER 2 Old 70 1", "", lines),
    )
    .unwrap();
    assert_says(
        run(&folder, "info a.dxf").1,
        &["hidden   1 of", "units    in", "layers   \"Cut\", \"Old\" (hidden), \"Mark\""],
    );
    for (options, numbers) in [
        ("", json!([0, 2])),
        ("--hidden", json!([0, 1, 2])),
        ("--only m* --only=old", json!([2])),
        ("--hidden --except c?t --except *k", json!([1])),
    ] {
        assert_eq!(
            run(&folder, &format!("tessellate a.dxf -o b.json --backend cpu {options}")).0,
            0
        );
        let file: Value =
            serde_json::from_slice(&std::fs::read(folder.join("b.json")).unwrap()).unwrap();
        let found = file["polylines"].as_array().unwrap().iter().map(|line| line["curve"].clone());
        assert_eq!(found.collect::<Value>(), numbers, "{options}");
    }
    assert_says(
        run(&folder, "info a.dxf --only old").2,
        &["all its curves are hidden", "--hidden"],
    );
}
