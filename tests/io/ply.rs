use deboor::io::Format::{Ply, Table};
use deboor::scene::Paint;

use crate::common::*;

/// A path 0–1–2 that meets two more edges at 2, and a loop 5–6–7, in no order.
pub const SAMPLE: &str = "ply\nformat ascii 1.0\ncomment Größe\nelement vertex 8\nproperty float x\n\
    property float y\nproperty float z\nproperty float nx\nproperty double heat\nelement face 1\n\
    property list uchar int vertex_indices\nelement edge 7\nproperty int vertex1\nproperty int vertex2\n\
    end_header\n0 0 0 1 10\n1 0 0 1 11\n2 0 0 1 12\n3 1 0 1 13\n4 -1 0 1 14\n5 5 5 1 15\n6 5 5 1 16\n\
    7 6 5 1 17\n3 0 1 2\n1 2\n6 7\n3 2\n1 0\n5 7\n2 4\n5 6\n";

pub fn binary(is_big: bool) -> Vec<u8> {
    let (header, body) = SAMPLE.split_once("end_header\n").unwrap();
    let format = if is_big { "binary_big_endian" } else { "binary_little_endian" };
    let mut bytes = format!("{}end_header\n", header.replace("ascii", format)).into_bytes();
    for (index, word) in body.split_whitespace().enumerate() {
        let number: i8 = word.parse().unwrap();
        let mut own = match index {
            ..40 if index % 5 == 4 => f64::from(number).to_le_bytes().to_vec(),
            ..40 => f32::from(number).to_le_bytes().into(),
            40 => number.to_le_bytes().into(),
            _ => i32::from(number).to_le_bytes().into(),
        };
        if is_big {
            own.reverse();
        }
        bytes.extend(own);
    }
    bytes
}

#[test]
fn edges_join_up_to_ends_and_branches() {
    let chains = [&[0.0, 1.0, 2.0][..], &[6.0, 7.0, 5.0, 6.0], &[3.0, 2.0], &[2.0, 4.0]];
    for bytes in [SAMPLE.into(), binary(false), binary(true)] {
        let document = read_clean(bytes, Ply);
        let xs = |points: &Vec<[f64; 3]>| points.iter().map(|point| point[0]).collect::<Vec<_>>();
        assert_eq!(points(&document).iter().map(xs).collect::<Vec<_>>(), chains);
        assert_eq!(values(&document, "heat")[1], [16.0, 17.0, 15.0, 16.0]);
        assert_eq!(
            (document.scene.value_names(), skipped(&document)),
            (vec!["heat"], vec![("face", 1)])
        );
    }
}

#[test]
fn colours_come_from_edges_or_else_from_vertices() {
    let rgb = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    let text = |edge_rgb: &str, edges: &str| {
        format!(
            "ply\nformat ascii 1.0\nelement vertex 3\nproperty int x\nproperty int y\n{rgb}\
             element edge 2\nproperty int vertex1\nproperty int vertex2\n{edge_rgb}end_header\n\
             0 0 255 0 0\n1 0 0 255 0\n2 0 0 0 255\n{edges}"
        )
    };
    let document = read_clean(text("", "0 1\n1 2"), Ply);
    assert!(matches!(&items(&document)[0].style.paint, Paint::Gradient(all) if all[1].g == 255));
    let document = read_clean(text(rgb, "0 1 9 8 7\n1 2 255 255 255"), Ply);
    let paints: Vec<_> = items(&document).iter().map(|item| item.style.paint.clone()).collect();
    assert_eq!(paints, [solid(9, 8, 7, 255), solid(0, 0, 0, 255)]);
}

#[test]
fn what_we_write_reads_back() {
    let (folder, table) = (folder("ply-again"), "curve,x,y\na,0,0\na,0.1,0\na,1,1\nb,1,1\nb,4,5\n");
    std::fs::write(folder.join("in.csv"), table).unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_deboor"));
    command.current_dir(&folder).args(["tessellate", "in.csv", "-o", "out.ply", "--backend=cpu"]);
    assert!(command.status().unwrap().success());
    let document = read_clean(std::fs::read(folder.join("out.ply")).unwrap(), Ply);
    assert_eq!(points(&document), points(&read(table, Table)));
}

#[test]
fn faults_are_named() {
    assert_eq!(
        assert_fault(SAMPLE.replace("2 4\n", "2 8\n"), Ply, &["edge 5", "8 vertices"]).scene.len(),
        2
    );
    let endless = SAMPLE.replace("edge 7", &format!("edge {}", usize::MAX));
    assert_eq!(assert_fault(endless, Ply, &["\"edge\" 7", "cut short"]).scene.len(), 4);
    assert_refused(SAMPLE.replace("double", "real"), Ply, &["line 9", "type"]);
    assert_refused(SAMPLE.replace("vertex2", "other"), Ply, &["vertex2"]);
}
