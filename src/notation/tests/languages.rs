//! Tests of hemispheres, labels and units in other languages than English.

use super::name_of;
use crate::coords::LatLon;
use crate::notation::{Axis, Readings, read, read_angle};

/// The locales of `hemispheres.tsv` whose languages are not in the vocabulary.
const UNKNOWN_LOCALES: &str =
    "am as chr cy dsb ga gd gu ha hsb jv km kn kok ky ml mn my or pa ps sd si so te tk";

fn is_in_vocabulary(locale: &str) -> bool {
    UNKNOWN_LOCALES.split(' ').all(|unknown| unknown != locale)
}

fn is_near(position: LatLon, [lat, lon]: [f64; 2]) -> bool {
    (position.lat() - lat).abs().max((position.lon() - lon).abs()) < 1e-4
}

fn is_known(readings: &Readings, place: [f64; 2]) -> bool {
    readings.doubt.is_none() && is_near(readings.best.position, place)
}

fn is_offered(readings: &Readings, place: [f64; 2]) -> bool {
    let mut all = readings.alternatives.iter().chain([&readings.best]);
    readings.doubt.is_some() && all.any(|reading| is_near(reading.position, place))
}

/// One way of writing a position with CLDR's patterns.
struct Written {
    locale: &'static str,
    /// The two patterns without their angles, as in "N O".
    words: String,
    text: String,
    place: [f64; 2],
}

/// A position in each quarter of the globe, in each pattern of CLDR and several spellings.
fn written_by_cldr() -> Vec<Written> {
    let mut written = Vec::new();
    for line in include_str!("../../../tests/data/hemispheres.tsv").lines() {
        let [locale, north, south, east, west] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("not five columns: {line}")
        };
        for (lat_pattern, lat) in [(north, 33.5), (south, -33.5)] {
            for (lon_pattern, lon) in [(east, 70.25), (west, -70.25)] {
                let words =
                    [lat_pattern, lon_pattern].map(|pattern| pattern.replace(['#', ' '], ""));
                for (lat_text, lon_text, layout) in [
                    ("33.5°", "70.25°", "Camp: LAT, LON (approx)"),
                    ("33,5°", "70,25°", "LAT LON"),
                    ("33° 30′ 0″", "70° 15′ 0″", "LAT, LON"),
                ] {
                    let text = layout
                        .replace("LAT", &lat_pattern.replace('#', lat_text))
                        .replace("LON", &lon_pattern.replace('#', lon_text));
                    written.push(Written {
                        locale,
                        words: words.join(" "),
                        text,
                        place: [lat, lon],
                    });
                }
            }
        }
    }
    written
}

#[test]
fn each_pattern_of_cldr_is_known_unless_its_letters_clash() {
    let mut wrong = Vec::new();
    for Written { locale, words, text, place } in written_by_cldr() {
        if !is_in_vocabulary(locale) {
            continue;
        }
        let clashes = ["N O", "S O", "S V"].contains(&&*words);
        let is_right = if clashes { is_offered } else { is_known };
        match read(&text) {
            Ok(readings) if is_right(&readings, place) => {}
            other => wrong.push(format!("{locale}: {text} => {other:?}")),
        }
    }
    assert!(wrong.is_empty(), "{} are wrong:\n{}", wrong.len(), wrong.join("\n"));
}

#[test]
fn the_letters_of_an_unknown_language_are_not_silently_misread() {
    // Nothing can tell these from English and from Turkish.
    let identical = [("hsb", "s w"), ("so", "K B")];
    let mut wrong = Vec::new();
    for Written { locale, words, text, place } in written_by_cldr() {
        if is_in_vocabulary(locale) || identical.contains(&(locale, &words)) {
            continue;
        }
        if let Ok(readings) = read(&text)
            && readings.doubt.is_none()
            && !is_near(readings.best.position, place)
        {
            wrong.push(format!("{locale}: {text} => {:?}", readings.best.position));
        }
    }
    assert!(wrong.is_empty(), "{} are wrong:\n{}", wrong.len(), wrong.join("\n"));
}

/// Asserts that each line is read as this place, without a doubt.
#[track_caller]
fn assert_all_known(lines: &str, place: [f64; 2]) {
    let mut wrong = Vec::new();
    for line in lines.lines().map(str::trim) {
        match read(line) {
            Ok(readings) if is_known(&readings, place) => {}
            other => wrong.push(format!("{line} => {other:?}")),
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn hemispheres_stand_before_or_after_their_numbers() {
    let north_east = "é. sz. 48° 30′, k. h. 2° 15′
        K 48.5 D 2.25
        48°30′N.B. 2°15′O.L.
        48°30′ n. Br., 2°15′ ö. L.
        48°30′ š. pl. 2°15′ r. ilg.
        48°30′ СГШ; 2°15′ ИГД
        48°30′ LU 2°15′ BT
        48.5 c.ш. 2.25 в.д.
        48.5 C 2.25 B
        N 48.5 Е 2.25
        48.5 Ν 2.25 Ε
        ৪৮°৩০′ উত্তর ২°১৫′ পূর্ব
        ٤٨٫٥° شمالاً، ٢٫٢٥° شرقاً
        东经2.25度，北纬48.5度
        位于北纬48°30′，东经2°15′之间
        북위 48.5도, 동경 2.25도
        48 Grad 30 Minuten Nord, 2 Grad 15 Minuten Ost
        48 градусов 30 минут северной широты и 2 градуса 15 минут восточной долготы
        48° 30′ de latitude nord et 2° 15′ de longitude est
        48.5° north latitude and 2.25° east longitude
        48.5° Lintang Utara dan 2.25° Bujur Timur
        48°30′ kuzey enlemi ve 2°15′ doğu boylamı
        48.30.00 nord 2.15.00 ost";
    assert_all_known(north_east, [48.5, 2.25]);
}

#[test]
fn labels_settle_the_order() {
    let lines = "Länge: 2,25 Breite: -48,5
        geogr. Länge 2.25, geogr. Breite -48.5
        lengtegraad 2.25 breedtegraad -48.5
        longitud 2.25 latitud -48.5
        Longitud este 2.25, latitud sur 48.5
        Boylam: 2.25 Enlem: -48.5
        długość geograficzna: 2.25, szerokość geograficzna: -48.5
        zeměpisná délka 2.25 zeměpisná šířka -48.5
        hosszúság 2.25 szélesség -48.5
        pituusaste 2.25 leveysaste -48.5
        Bujur 2.25 Lintang -48.5
        Kinh độ: 2.25, Vĩ độ: -48.5
        довгота 2.25 широта -48.5
        Γεωγραφικό μήκος 2.25 Γεωγραφικό πλάτος -48.5
        خط الطول 2.25 خط العرض -48.5
        קו אורך 2.25 קו רוחב -48.5
        देशांतर 2.25 अक्षांश -48.5
        ลองจิจูด 2.25 ละติจูด -48.5
        经度2.25纬度-48.5
        経度：2.25、緯度：-48.5
        경도 2.25 위도 -48.5
        λ = 2.25, φ = -48.5
        2.25 boylam, -48.5 enlem
        2.25 Länge, 48.5 südlicher Breite
        {\"boylam\": 2.25, \"enlem\": -48.5}
        {\"经度\": 2.25, \"纬度\": -48.5}";
    assert_all_known(lines, [-48.5, 2.25]);
}

#[test]
fn other_words_say_what_a_clashing_letter_means() {
    let east = "Koordinaten: 40° 30′ N, 3° 45′ O
        Breite 40.5 N, Länge 3.75 O
        40.5 noord 3.75 O
        40 Grad 30 Minuten N 3 Grad 45 Minuten O
        40.5° s. š., 3.75° V";
    assert_all_known(east, [40.5, 3.75]);
    let west = "Coordenadas: 40°30′N 3°45′O
        Coordonnées 40° 30′ nord, 3° 45′ O
        Latitud: 40.5 N Longitud: 3.75 O
        40.5 norte, 3.75 O
        40°30′N 3°45′O\u{feff} / \u{feff}40.5, -3.75
        Coordinates: 40°30′N 3°45′W / 40.500°N 3.750°W / 40.500; -3.750
        40°30′N 3°45′V
        40°30′ norte e 3°45′ oeste";
    assert_all_known(west, [40.5, -3.75]);
    assert!(read("40°30′N 3°45′W / 41.5, -3.75").is_err());
}

#[test]
fn a_clash_is_guessed_by_where_the_readings_lie() {
    for (town, text, place, other) in [
        (
            "Berlin",
            "52° 31′ 7″ N, 13° 24′ 30″ O",
            [52.518_611, 13.408_333],
            [52.518_611, -13.408_333],
        ),
        ("Hamburg", "53.55 N 10.0 O", [53.55, 10.0], [53.55, -10.0]),
        ("Amsterdam", "N 52.37 O 4.9", [52.37, 4.9], [52.37, -4.9]),
        ("Tokyo", "35.68 N, 139.77 O", [35.68, 139.77], [35.68, -139.77]),
        ("Madrid", "en 40.42°N 3.70°O", [40.42, -3.7], [40.42, 3.7]),
        ("Rennes", "Latitude 48.11 N Longitude 1.68 O", [48.11, -1.68], [48.11, 1.68]),
        ("Santiago", "33.45, 70.67 O", [33.45, -70.67], [33.45, 70.67]),
        ("Ostrava", "49.84 S 18.29 V", [49.84, 18.29], [-49.84, -18.29]),
        ("Prague", "50.09°N, 14.42°V", [50.09, 14.42], [50.09, -14.42]),
        ("Buenos Aires", "34.6°S, 58.38°V", [-34.6, -58.38], [34.6, 58.38]),
        ("Istanbul", "28.97° D 41.02° K", [41.02, 28.97], [-28.97, 41.02]),
    ] {
        let readings = read(text).unwrap();
        let is_right = is_near(readings.best.position, place) && is_offered(&readings, other);
        assert!(is_right && readings.alternatives.len() == 1, "{town}: {readings:?}");
    }
    let doubt = read("52.5 N 13.4 O").unwrap().doubt.unwrap();
    assert_eq!(doubt, "read O as east, as in German; Spanish has O as west");
}

#[test]
fn short_words_of_a_sentence_are_no_hemispheres() {
    let lines = "lat 48.5 lon 2.25 v Praze
        šířka 48.5 délka 2.25 z mapy
        lat=48.5 lon=2.25 battery 12.6 V
        48.5000, 2.2500 o cerca
        je suis à 48.5000, 2.2500 sur le pont
        48.5°, 2.25° a las 5
        48.5000, 2.2500 北京
        48.5 N 2.25 E, 3.5 J at 12.5 V";
    assert_all_known(lines, [48.5, 2.25]);
    for name in ["12 V 3 A", "Blok 5 K 3 D", "10 Sur", "北5西2", "Calle 5 B 12 T", "印度", "大分"]
    {
        assert_eq!(name_of(name), name);
    }
    assert!(read("34°36′S, 58°22′ X").unwrap().doubt.unwrap().contains("did not read X"));
}

#[test]
fn a_single_coordinate_is_read_only_if_every_language_agrees() {
    for text in ["48°30′ ZB", "48,5 ю. ш.", "48.5° G", "南緯48度30分", "48.5 süd"] {
        assert_eq!(read_angle(text, Axis::Latitude), Ok(-48.5), "{text}");
    }
    assert_eq!(read_angle("2.25° K", Axis::Latitude), Ok(2.25));
    for text in ["2.25 O", "2°15′V", "2°15′ Z", "2 B"] {
        assert!(read_angle(text, Axis::Longitude).is_err(), "{text}");
    }
}

#[test]
fn a_letter_that_names_a_point_is_no_hemisphere() {
    for letter in ('A'..='Z').filter(|letter| !"NSEWO".contains(*letter)) {
        for text in [
            format!("{letter},48.8584,2.2945"),
            format!("{letter}: 48.8584, 2.2945"),
            format!("48.8584,2.2945,{letter}"),
            format!("48.8584, 2.2945 {letter}"),
        ] {
            let position = read(&text).map(|readings| readings.best.position);
            assert!(position.is_ok_and(|found| is_near(found, [48.8584, 2.2945])), "{text}");
        }
    }
}
