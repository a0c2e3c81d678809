//! How a raster is drawn: crisp pixels, classes, the poles and control points.

use std::collections::HashSet;

use image::Rgb;
use mapglass::coords::{Camera, LatLon, Pane};
use serde_json::json;

use super::{SIZE, export, fixture, pixel_of};
use crate::reading::gdal::shell;
use crate::support::command::Home;
use crate::support::picture::screen_of;
use crate::support::session::Session;
use crate::support::tiff::geotiff;
use crate::support::{assert_has, assert_near};

const BLACK: Rgb<u8> = Rgb([0; 3]);
const WHITE: Rgb<u8> = Rgb([255; 3]);

#[test]
fn each_enlarged_pixel_has_one_colour_up_to_its_exact_edge() {
    let home = Home::new();
    home.write("a.tif", geotiff([100, 100], Some([10.0, 50.0]), 0.01, |x, y| ((x + y) % 2) as i16));
    let center = [49.503, 10.504];
    let picture = export(
        &home,
        &["a.tif", "--ramp", "gray", "--range", "0,1", "--zoom", "13", "49.503,10.504"],
    );
    let edges = |axis: usize| -> Vec<f64> {
        let place = |step| [50.0 - f64::from(step) * 0.01, 10.0 + f64::from(step) * 0.01];
        (0..100).map(|step| pixel_of(place(step), center, 13)[axis]).collect()
    };
    let edges = [edges(0), edges(1)];
    // The legend and the mark cover the lower part and the middle.
    for (x, y, &color) in picture.enumerate_pixels().filter(|&(_, y, _)| y < SIZE[1] / 2 - 16) {
        let passed = |axis: usize, pixel| {
            edges[axis].iter().filter(|&&edge| edge < f64::from(pixel) + 0.5).count()
        };
        let expected = if (passed(0, x) + passed(1, y)) % 2 == 0 { BLACK } else { WHITE };
        assert_eq!(color, expected, "at {x}, {y}");
    }
}

/// Forest and water alternate in the western half, and the town is in the far east.
fn land_cover() -> Home {
    let home = Home::new();
    let class = |x, y| if x > 1900 { 3 } else { 1 + ((x / 3 + y / 5) % 2) as i16 };
    home.write("cover.tif", geotiff([2000, 1000], Some([10.0, 50.0]), 0.001, class));
    let colors = "<Entry c1='0' c2='0' c3='0' c4='0'/><Entry c1='0' c2='200' c3='0' c4='255'/>\
                  <Entry c1='0' c2='0' c3='200' c4='255'/><Entry c1='200' c2='0' c3='0' c4='255'/>";
    let names = "<Category/><Category>Forest</Category><Category>Open water</Category><Category>Town</Category>";
    let band = format!("<CategoryNames>{names}</CategoryNames><ColorTable>{colors}</ColorTable>");
    home.write(
        "cover.tif.aux.xml",
        format!("<PAMDataset><PAMRasterBand band='1'>{band}</PAMRasterBand></PAMDataset>"),
    );
    home
}

#[test]
fn classes_are_never_blended_in_pixels_or_in_cells() {
    let home = land_cover();
    for zoom in ["10", "10.4", "13"] {
        let view = ["cover.tif", "--zoom", zoom, "--bearing", "20", "49.5,10.8"];
        let picture = export(&home, &view);
        let above_the_mark = picture.enumerate_pixels().filter(|&(_, y, _)| y < SIZE[1] / 2 - 16);
        let colors: HashSet<_> = above_the_mark.map(|(.., color)| color.0).collect();
        assert_eq!(colors, HashSet::from([[0, 200, 0], [0, 0, 200]]), "zoom {zoom}");

        let options = ["render", "--size", "80x24", "--labels", "off", "--color", "truecolor"];
        let cells = home.run_words(&[&options[..], &view].concat()).ok();
        let screen = screen_of(&cells, [80, 24]);
        for column in 0..80 {
            let cell = screen.cell(3, column).unwrap();
            let exact = [vt100::Color::Rgb(0, 200, 0), vt100::Color::Rgb(0, 0, 200)];
            assert!(exact.contains(&cell.bgcolor()), "zoom {zoom}: {:?}", cell.bgcolor());
        }
    }
}

#[test]
fn the_sidebar_names_the_class_and_the_legend_lists_those_in_view() {
    let home = land_cover();
    assert_has(&home.run("inspect 49.5,11.95 cover.tif").ok(), "3 (Town)");
    home.write("p.csv", "lat,lon\n49.5,11.95\n0.5,0.5\n");
    let sampled = home.run("convert p.csv --sample cover.tif").ok();
    assert_eq!(sampled, "lat,lon,cover,cover_class\n49.5,11.95,3,Town\n0.5,0.5,,\n");
    let session =
        Session::explore(&home, [80, 24], "--source builtin --zoom 12 49.4995,10.5005 cover.tif");
    let screen = session.wait_for_all(&["■ Forest", "■ Open water", " Forest  "]);
    assert!(!screen.contents().contains("Town"));
    session.send("0");
    session.wait_for("■ Town");
}

#[test]
fn the_names_of_classes_come_from_an_attribute_table_too() {
    let home = Home::new();
    home.write("a.tif", geotiff([10, 10], Some([10.0, 50.0]), 0.1, |_, _| 41));
    let field = |name, kind, usage| {
        format!(
            "<FieldDefn><Name>{name}</Name><Type>{kind}</Type><Usage>{usage}</Usage></FieldDefn>"
        )
    };
    let fields = field("Count", 0, 1) + &field("Value", 0, 5) + &field("Cover", 2, 0);
    let table = format!(
        "<GDALRasterAttributeTable>{fields}<Row><F>100</F><F>41</F><F>Oak\u{9b}</F></Row></GDALRasterAttributeTable>"
    );
    home.write(
        "a.tif.aux.xml",
        format!("<PAMDataset><PAMRasterBand band='1'>{table}</PAMRasterBand></PAMDataset>"),
    );
    let report = home.run("inspect 49.5,10.5 a.tif").ok();
    assert_has(&report, "41 (Oak");
    assert!(!report.contains('\u{9b}'));
    assert_eq!(
        home.run("inspect --json 49.5,10.5 a.tif").json()["layers"][0]["classes"][0]
            .as_str()
            .map(|name| &name[..3]),
        Some("Oak")
    );
}

#[test]
fn a_polar_raster_opens_in_a_polar_view_and_is_whole() {
    let home = Home::new();
    home.write("cap.tif", geotiff([360, 30], Some([-180.0, 90.0]), 1.0, |_, _| 5));
    for (file, crs) in [(fixture("antarctic"), "EPSG:3031"), (home.path("cap.tif"), "EPSG:3413")] {
        Session::explore(&home, [120, 40], &format!("--source builtin {file}")).wait_for(crs);
        let picture = export(&home, &[&file, "--ramp", "gray", "--range", "1e8,1e9"]);
        let middle =
            image::imageops::crop_imm(&picture, SIZE[0] / 2 - 80, SIZE[1] / 2 - 80, 160, 160);
        assert!(middle.to_image().pixels().all(|&color| color == BLACK), "{file}");
    }
    let session = Session::explore(&home, [120, 40], "--source builtin --crs web cap.tif");
    assert!(!session.wait_for("cap.tif").contents().contains("EPSG:3413"));
}

#[test]
fn global_grids_span_the_world_and_have_no_seam() {
    let home = Home::new();
    for name in ["global-0-360", "global-rounded"] {
        let bounds =
            &home.run_words(&["info", "--json", &fixture(name)]).json()["layers"][0]["bounds"];
        assert_eq!([&bounds[0], &bounds[2]], [&json!(-180.0), &json!(180.0)], "{name}");
    }
    home.write("world.tif", geotiff([360, 180], Some([0.0, 90.0]), 1.0, |_, _| 5));
    home.write("columns.tif", geotiff([360, 180], Some([0.0, 90.0]), 1.0, |x, _| x as i16 + 1000));
    // As in GDAL, the seam belongs to the first column.
    assert!(home.run("inspect 10,0 columns.tif").ok().contains("1000"));
    for (place, crs) in [("0,0", "web"), ("0,180", "web"), ("-88,0", "EPSG:3031")] {
        let picture = export(
            &home,
            &[
                "world.tif",
                "--ramp",
                "gray",
                "--range",
                "9,10",
                "--zoom",
                "3",
                "--crs",
                crs,
                "--",
                place,
            ],
        );
        let mut above_the_mark =
            picture.enumerate_pixels().filter(|&(_, y, _)| y < SIZE[1] / 2 - 16);
        assert!(above_the_mark.all(|(.., &color)| color == BLACK), "{place}");
    }
}

#[test]
fn control_points_place_a_raster() {
    let home = Home::new();
    let bounds = &home.run_words(&["info", "--json", &fixture("control-points")]).json()["layers"]
        [0]["bounds"];
    for (index, expected) in [10.2, 54.2, 11.4, 55.2].into_iter().enumerate() {
        assert_near(bounds[index].as_f64().unwrap(), expected, 0.05);
    }
}

#[test]
#[ignore = "needs GDAL"]
fn control_points_give_the_pixel_that_gdaltransform_does() {
    let home = Home::new();
    let mut random = fastrand::Rng::with_seed(8);
    home.write("plain.tif", geotiff([400, 300], None, 1.0, |_, _| 1));
    for (count, options) in [
        (3, ""),
        (5, ""),
        (6, ""),
        (30, ""),
        (12, "-mo AREA_OR_POINT=Point"),
        (12, "-of PNG -ot Byte"),
        (12, "-of VRT"),
    ] {
        let point = |index: u32| {
            let x = f64::from(index * 157 % 400);
            let y = f64::from(index * index * 71 % 300);
            format!(
                "-gcp {x} {y} {} {} ",
                10.0 + x * 1e-3 + y * 2e-4 + x * y * 1e-7,
                50.0 - y * 1e-3 + x * x * 1e-7
            )
        };
        let points: String = (0..count).map(point).collect();
        let file = ["PNG", "VRT"]
            .iter()
            .find(|name| options.contains(*name))
            .map_or("out.tif".into(), |name| format!("out.{}", name.to_lowercase()));
        shell(
            &home,
            &format!(
                "rm -f out.*; gdal_translate -q -a_nodata none -a_srs EPSG:4326 {points} {options} plain.tif {file}"
            ),
        );
        for _ in 0..8 {
            let lat = 49.8 + random.f64() * 0.15;
            let lon = 10.1 + random.f64() * 0.25;
            let theirs = shell(&home, &format!("echo {lon} {lat} | gdaltransform -i {file}"));
            let theirs: Vec<_> =
                theirs.split(' ').take(2).map(|word| word.parse::<f64>().unwrap() as u64).collect();
            let ours = super::inspected(&home, &format!("{lat},{lon}"), &file);
            assert_eq!(
                [&ours["column"], &ours["row"]],
                [theirs[0], theirs[1]],
                "{count} {options}"
            );
        }
    }
}

#[test]
#[ignore = "needs GDAL"]
fn in_any_view_each_pixel_is_the_one_that_gdalwarp_takes() {
    let home = Home::new();
    let square = |x: u32, y: u32| ((x / 5 + y / 5) % 2) as i16;
    home.write("degrees.tif", geotiff([720, 360], Some([-180.0, 90.0]), 0.5, square));
    shell(
        &home,
        "gdal_translate -q -a_srs EPSG:3031 -a_ullr -7200000 3600000 7200000 -3600000 degrees.tif polar.tif",
    );
    for (file, crs, place, zoom) in [
        ("degrees.tif", "EPSG:3031", "-88,30", "1"),
        ("degrees.tif", "EPSG:3413", "75,-40", "3"),
        ("degrees.tif", "EPSG:3035", "52,10", "4"),
        ("degrees.tif", "EPSG:8857", "10,100", "3"),
        ("degrees.tif", "globe", "70,179", "3"),
        ("polar.tif", "globe", "-80,30", "2"),
        ("polar.tif", "EPSG:3031", "-88,30", "1"),
        ("polar.tif", "EPSG:6932", "-80,170", "3"),
        ("polar.tif", "EPSG:3857", "-75,20", "4"),
    ] {
        let view =
            [file, "--ramp", "gray", "--range", "0,1", "--crs", crs, "--zoom", zoom, "--", place];
        let ours = export(&home, &view);
        let mut camera = Camera::default();
        let [lat, lon]: [f64; 2] =
            [0, 1].map(|index| place.split(',').nth(index).unwrap().parse().unwrap());
        camera.look_at(LatLon::new(lat.max(-85.0), lon).unwrap(), 1.0).unwrap();
        camera.set_crs(crs.parse().unwrap()).unwrap();
        camera.look_at(LatLon::new(lat, lon).unwrap(), zoom.parse().unwrap()).unwrap();
        let center = camera.center_world();
        let [across, down] = SIZE.map(|pixels| f64::from(pixels) / 2.0 * camera.scale_factor());
        let edges = [center.x - across, center.y - down, center.x + across, center.y + down]
            .map(|edge| edge.to_string())
            .join(" ");
        let on_globe = format!("'+proj=ortho +lat_0={lat} +lon_0={lon} +datum=WGS84'");
        let crs = if crs == "globe" { &on_globe } else { crs };
        // GDAL's picture has twice the pixels, so its four under one of ours lie within half a pixel of our centre.
        shell(
            &home,
            &format!(
                "gdalwarp -q -overwrite -et 0 -wo SAMPLE_GRID=YES -wo SOURCE_EXTRA=999 -t_srs {crs} -te {edges} -ts 1280 768 {file} w.tif; gdal_translate -q -a_nodata none -ot Byte -scale 0 1 0 255 w.tif w.png"
            ),
        );
        let theirs = image::open(home.path("w.png")).unwrap().into_luma8();
        let is_right = |&(x, y, color): &(u32, u32, &Rgb<u8>)| {
            let near = [0, 1, 2, 3]
                .map(|index| theirs.get_pixel(x * 2 + index % 2, y * 2 + index / 2).0[0]);
            (*near.iter().min().unwrap()..=*near.iter().max().unwrap()).contains(&color.0[0])
        };
        // Beyond the edge of the world, GDAL repeats the raster where our page stays blank.
        let chain = camera.chain(Pane::new(Default::default(), SIZE.map(f64::from).into()));
        let is_on_globe = |&(x, y, _): &(u32, u32, &Rgb<u8>)| {
            let view = [x, y].map(|index| f64::from(index) + 0.5).into();
            let back = chain.at_view(view).and_then(|at| chain.at_geodetic(at.geodetic));
            back.is_some_and(|back| back.view.distance_to(view) < 1.0)
        };
        let (on_globe, beyond): (Vec<_>, Vec<_>) = ours
            .enumerate_pixels()
            .filter(|&(_, y, _)| y < SIZE[1] / 2 - 16)
            .partition(is_on_globe);
        assert!(beyond.len() < 300, "{file} in {crs}: {} pixels", beyond.len());
        let wrong = on_globe.iter().filter(|pixel| !is_right(pixel)).count();
        // At the corner of a square, the nearest pixel can be one that none of the four is.
        assert!(wrong < 100, "{file} in {crs}: {wrong} pixels");
    }
}
