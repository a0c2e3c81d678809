//! The picture against the tiles it was made from.

use image::{Rgb, RgbImage};

use crate::link::settled;
use crate::support::command::Home;
use crate::support::picture::{covers, painted, paris_mosaic, psnr, screen_of};
use crate::support::sample;
use crate::support::session::Session;

const SIZE: [u16; 2] = [160, 48];

/// Tries every block element on every cell, pixel by pixel.
fn best_fit(source: &RgbImage) -> RgbImage {
    let mut best = source.clone();
    for (left, top) in (0..1280).step_by(8).flat_map(|x| (0..768).step_by(16).map(move |y| (x, y)))
    {
        let cell = image::imageops::crop_imm(source, left, top, 8, 16).to_image();
        let fits = ('▁'..='▏').chain('▖'..='▟').map(|glyph| {
            let means = [false, true].map(|side| {
                let part: Vec<_> = cell
                    .enumerate_pixels()
                    .filter(|(x, y, _)| covers(glyph, *x, *y) == side)
                    .collect();
                let mean = |i: usize| {
                    part.iter().map(|(.., pixel)| f64::from(pixel[i])).sum::<f64>()
                        / part.len() as f64
                };
                Rgb([0, 1, 2].map(|i| mean(i).round() as u8))
            });
            let fit = RgbImage::from_fn(8, 16, |x, y| means[usize::from(covers(glyph, x, y))]);
            (psnr(&fit, &cell), fit)
        });
        let (_, fit) = fits.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        image::imageops::replace(&mut best, &fit, left.into(), top.into());
    }
    best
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
    let [chafa, at_its_best] = ["", "-w 9 "].map(|effort| {
        let options = "-f symbols -c full --symbols block+space --stretch -s 160x48 mosaic.png";
        let words = format!("{effort}{options}");
        quality(&home.pipe(b"", "chafa", &words.split(' ').collect::<Vec<_>>()).ok())
    });
    let best = psnr(&best_fit(&mosaic), &mosaic);
    println!(
        "PSNR in dB: mapglass {ours:.2}, chafa {chafa:.2} and at -w 9 {at_its_best:.2}, \
         best possible {best:.2}"
    );
    assert!(chafa > 18.0 && ours >= chafa && ours >= best.max(at_its_best) - 0.15);
}

#[test]
#[ignore = "needs the samples"]
fn the_explorer_gives_up_little_quality_for_its_bytes() {
    let home = Home::new();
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
        let thrifty = psnr(&painted(&settled(&session), [23, 1, 160, 48]), &source);
        println!("PSNR in dB at --detail {detail}: render {best:.2}, the explorer {thrifty:.2}");
        assert!(thrifty >= best - 0.15);
    }
}
