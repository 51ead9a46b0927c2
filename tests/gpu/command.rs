//! `deboor render`, as a user runs it.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/sample.json");
const NO_ADAPTER: [(&str, &str); 1] = [("WGPU_ADAPTER_NAME", "no such adapter")];

fn target(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, "old").unwrap();
    path
}

fn render(output: &Path, options: &str, variables: &[(&str, &str)]) -> (Output, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_deboor"));
    command.args(["render", SAMPLE, "-o"]).arg(output).args(options.split_whitespace());
    let output = command.envs(variables.iter().copied()).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr).into_owned();
    (output, message)
}

fn pixels(path: &Path) -> Vec<u8> {
    let file = std::io::Cursor::new(std::fs::read(path).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    bytes
}

#[test]
fn the_sample_looks_the_same_with_an_adapter_and_with_none() {
    let runs = [("gpu", &[][..]), ("cpu", &NO_ADAPTER)].map(|(backend, variables)| {
        let path = target(&format!("sample-{backend}.png"));
        let choice = if backend == "gpu" { "gpu" } else { "auto" };
        let options = format!("--size 480x270 --tolerance 0.05 --stats --backend {choice}");
        let (output, message) = render(&path, &options, variables);
        assert!(output.status.success(), "{message}");
        assert_eq!(message.contains("drawing on the CPU"), backend == "cpu", "{message}");
        let stats: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((&stats["backend"], &stats["tolerance"]), (&backend.into(), &0.05.into()));
        pixels(&path)
    });
    assert!(runs[0].iter().filter(|byte| **byte < 200).count() > 2000);
    let apart = runs[0].iter().zip(&runs[1]).filter(|(a, b)| a.abs_diff(**b) > 64).count();
    assert!(apart < 100, "{apart} bytes differ");
}

#[test]
fn a_failed_render_names_the_cause_and_keeps_the_old_file() {
    let path = target("kept.png");
    let failures = [
        ("--backend gpu", &NO_ADAPTER[..], 1, "no graphics adapter"),
        ("--backend cpu --max-segments 2", &[], 1, "the least that works"),
        ("--backend gpu --size 99999x2", &[], 1, "the limit is"),
        ("--size 0x4", &[], 2, "--size"),
        ("--backend cpu --dash 4", &[], 2, "--dash"),
        ("--backend cpu --window 0,0,0,1", &[], 2, "--window"),
        ("--backend cpu --eye 0,1,0 --target 0,0,0", &[], 2, "--up"),
        ("--backend cpu --miter-limit 0.5", &[], 2, "--miter-limit"),
        ("--backend cpu --clip 0,0,0,1", &[], 2, "--clip"),
        ("--backend cpu --color-by z --range 1,1", &[], 2, "--range"),
        ("--backend cpu --color-by speed", &[], 1, "--color-by: \"speed\" is none of x, y, z"),
    ];
    for (options, variables, code, cause) in failures {
        let (output, message) = render(&path, options, variables);
        assert_eq!(output.status.code(), Some(code), "{options}: {message}");
        assert!(message.contains(cause), "{options}: {message}");
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
    }
}

#[test]
fn auto_takes_the_cpu_over_a_software_adapter() {
    let (output, message) = render(&target("auto.png"), "--size 48x27 --stats", &[]);
    let stats: Value = serde_json::from_slice(&output.stdout).unwrap();
    let is_software = deboor::gpu::Headless::new().unwrap().is_software();
    assert_eq!((stats["backend"] == "cpu", message.as_str()), (is_software, ""));
}
