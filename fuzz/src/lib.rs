//! What every fuzz target checks: any bytes give an error or finite curves.

use deboor::io::{self, Format, ReadOptions};

pub fn read(bytes: &[u8], format: Format) {
    let options = ReadOptions::default().with_smooth(bytes.len() % 4 == 1);
    let Ok(document) = io::read_bytes(bytes, format, &options) else { return };
    for item in document.scene.iter() {
        for parameter in item.curve.domain() {
            assert!(item.curve.point(parameter).is_ok_and(|point| point.is_finite()));
        }
    }
}
