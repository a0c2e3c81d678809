//! Measures how closely the block characters reproduce the tiles, as PSNR. The result is compared
//! with chafa's, and with the best that any choice of block elements could reach.

use image::{Rgb, RgbImage};

use crate::link::settled;
use crate::support::command::Home;
use crate::support::picture::{covers, painted, paris_mosaic, psnr, screen_of};
use crate::support::sample;
use crate::support::session::Session;

const SIZE: [u16; 2] = [160, 48];

/// The closest that block elements can come to `source`, found by trying each on every cell.
fn best_fit(source: &RgbImage) -> RgbImage {
    let mut best = source.clone();
    for left in (0..1280).step_by(8) {
        for top in (0..768).step_by(16) {
            let cell = image::imageops::crop_imm(source, left, top, 8, 16).to_image();
            let glyphs = ('▁'..='▏').chain('▖'..='▟');
            let scored = glyphs.map(|glyph| {
                let fit = fit_glyph(&cell, glyph);
                (psnr(&fit, &cell), fit)
            });
            let (_, fit) = scored.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            image::imageops::replace(&mut best, &fit, left.into(), top.into());
        }
    }
    best
}

/// One cell drawn with `glyph`. Each of its two colours is the mean of the pixels that it replaces.
fn fit_glyph(cell: &RgbImage, glyph: char) -> RgbImage {
    let mean_color = |is_foreground: bool| {
        let part: Vec<_> = cell
            .enumerate_pixels()
            .filter(|(x, y, _)| covers(glyph, *x, *y) == is_foreground)
            .collect();
        Rgb([0, 1, 2].map(|channel| {
            let sum: f64 = part.iter().map(|(.., pixel)| f64::from(pixel[channel])).sum();
            (sum / part.len() as f64).round() as u8
        }))
    };
    let foreground = mean_color(true);
    let background = mean_color(false);
    RgbImage::from_fn(8, 16, |x, y| if covers(glyph, x, y) { foreground } else { background })
}

#[test]
#[ignore = "needs the samples and chafa"]
fn paris_is_near_the_best_possible_fit() {
    let home = Home::new();
    let mosaic = paris_mosaic();
    mosaic.save(home.path("mosaic.png")).unwrap();
    let quality = |output: &str| psnr(&painted(&screen_of(output, SIZE), [0, 0, 160, 48]), &mosaic);
    let view = "--size 160x48 --detail fine --labels off --zoom 16 48.858,2.340";
    let ours = quality(&home.run(&format!("render --source {} {view}", sample("osm-paris"))).ok());
    let [chafa, chafa_best_effort] = ["", "-w 9 "].map(|effort| {
        let options = "-f symbols -c full --symbols block+space --stretch -s 160x48 mosaic.png";
        let words = format!("{effort}{options}");
        quality(&home.run_program("chafa", &words).ok())
    });
    let best = psnr(&best_fit(&mosaic), &mosaic);
    println!(
        "PSNR in dB: mapglass {ours:.2}, chafa {chafa:.2} and at -w 9 {chafa_best_effort:.2}, \
         best possible {best:.2}"
    );
    assert!(chafa > 18.0 && ours >= chafa && ours >= best.max(chafa_best_effort) - 0.15);
}

#[test]
#[ignore = "needs the samples"]
fn the_explorer_gives_up_little_quality_for_its_bytes() {
    let home = Home::new();
    // Add the sidebar, the title and the footer, so that the map pane itself is 160×48.
    let size = [160 + 23, 48 + 2];
    for detail in ["normal", "fine"] {
        let view = format!(
            "--source {} --detail {detail} --labels off --zoom 16 48.858,2.340",
            sample("osm-paris")
        );
        home.run(&format!("render --size 160x48 -o pixels.png {view}")).ok();
        let source =
            image::open(home.path("pixels.png")).unwrap().crop_imm(0, 0, 1280, 768).into_rgb8();
        let best = home.run(&format!("render --size 160x48 {view}")).ok();
        let best = psnr(&painted(&screen_of(&best, SIZE), [0, 0, 160, 48]), &source);
        let session = Session::explore(&home, size, &view);
        let explorer = psnr(&painted(&settled(&session), [23, 1, 160, 48]), &source);
        println!("PSNR in dB at --detail {detail}: render {best:.2}, the explorer {explorer:.2}");
        assert!(explorer >= best - 0.15);
    }
}
