//! The words that are recognised in table headers, in many languages. Each list is a single string
//! of lower-case words separated by spaces.

pub(super) const LATITUDE: &str = "lat latitude latitud latitudine latitudo latitút lattitude \
    decimallatitude breite breitengrad breedte breedtegraad bredde breddegrad breiddargráða \
    leveysaste laiuskraad platums platuma szerokość szerokosc šířka sirka šírka širina szélesség \
    enlem lintang широта ширина πλάτος vĩđộ عرض العرض 纬度 緯度 北纬 北緯 南纬 南緯 위도 अक्षांश ละติจูด";
pub(super) const LONGITUDE: &str = "lon lng long longitude longitud longitudine longitudo \
    longtitude logitude decimallongitude länge laenge längengrad laengengrad lengte lengtegraad \
    længde længdegrad lengde lengdegrad lengdargráða pituusaste pikkuskraad garums ilguma \
    długość dlugosc délka delka dĺžka dužina dolžina hosszúság boylam bujur долгота довгота \
    дължина μήκος kinhđộ طول الطول 经度 經度 経度 东经 東經 東経 西经 西經 西経 경도 देशांतर ลองจิจูด";
pub(super) const Y: &str = "y northing north ycoord ycoordinate hochwert nordwert";
pub(super) const X: &str = "x easting east xcoord xcoordinate rechtswert ostwert";
/// The words in `X` that never refer to degrees.
pub(super) const IN_METRES: &str = "easting rechtswert ostwert";

/// Headers of a column that holds a whole position or geometry.
pub(super) const POSITION: &str = "wkt wkb geometry geom geojson geog shape position coordinates \
    coords coord coordinate koordinaten coordonnées coordenadas координаты 坐标 座標 经纬度 \
    location geolocation geopoint latlon latlng latlong lonlat lnglat longlat point mgrs usng utm \
    pluscode geohash maidenhead locator gridref ngr osgb osgr osgrid gridreference irishgrid";
/// Whole headers that ODK and KoboToolbox forms often give to a position, a line or an area.
pub(super) const FORM_POSITION: &str =
    "gps geotrace geoshape trace path route track boundary polygon";
/// Words that make a closed geotrace a line, rather than an area.
pub(super) const LINE: &str = "geotrace trace line path route track transect";
/// Words that do not say which coordinate a column holds, but suggest that it holds one.
pub(super) const POSITION_HINT: &str = "coord coords coordinate coordinates coordenada koord \
    koordinate pos position loc location geo gps gnss wgs dd deg degrees point centroid center centre \
    la lo lt ln lg n e s w ns ew phi lambda lam φ λ";
/// Words in the header of any column that suggest a table of places.
pub(super) const PLACE: &str = "name nom nombre nome naam navn namn nazwa название 名称 名前 place \
    station site city town village address locality location stop ort stadt ville ciudad cidade";
/// Words that say that a column holds something other than a coordinate.
pub(super) const MEASURE: &str = "age area avg change concentration cost depth density error gdp \
    growth height humidity income index inflation length level loss mass max mean median min pct \
    percent ph pressure price rate ratio return score share size speed std sum temp temperature \
    time total value voltage volume weight width yield";
/// The words in `POSITION` that make a column's cells positions, even if they look like words.
pub(super) const CODE: &str = "geohash";

/// Headers of a column that holds each row's name, in order of preference.
pub(super) const NAME: &str = "name title label nom nombre nome naam navn namn nazwa название \
    имя 名称 名前 place station city id";

/// Headers of a column that holds the names of towns.
pub(super) const TOWN: &str = "city town stadt ort ville ciudad cidade città stad miasto город";

pub(super) const SOUTH: &str = "s south süd sud sur sul zuid ю";
pub(super) const WEST: &str = "w west ouest oeste ovest з";
pub(super) const NORTH: &str = "n north nord norte noord с";
pub(super) const EAST: &str = "e east est este leste ost oost в";

// Words that mark a column as describing a coordinate, or as holding one part of it.
pub(super) const HEMISPHERE: &str = "ref dir direction hem hemi hemis hemisphere card ns ew";
pub(super) const ACCURACY: &str = "err error sd std stdev sigma unc uncertainty accuracy precision";
pub(super) const DEGREES: &str = "d deg degree degrees grad grados";
pub(super) const MINUTES: &str = "m min mins minute minutes minuten minutos";
pub(super) const SECONDS: &str = "s sec secs second seconds sekunden segundos";
pub(super) const RADIANS: &str = "rad radian radians";

/// Headers of a column that holds the code of each row's CRS.
pub(super) const SYSTEM: &str = "epsg srid crs srs epsgcode";
/// Headers of a column that holds the name of each row's datum.
pub(super) const DATUM: &str = "datum geodeticdatum mapdatum horizontaldatum";

/// Labels of a row of sums.
pub(super) const SUM: &str =
    "total totals totale sum summe gesamt somme suma итого всего 合计 合計";
/// Labels of a row of averages.
pub(super) const MEAN: &str = "average avg mean mittelwert moyenne promedio среднее";

/// The placeholder headers that programs give to unnamed columns, as in `V1` or `field_2`.
pub(super) const UNNAMED: &str = "a b c v f col column field var unnamed";

/// A header split into lower-case words. `stop_lat` gives "stop" and "lat", `Lat (deg)` gives "lat"
/// and "deg", and `GPSLat` gives "lat" because "gps" before another word is dropped.
#[derive(Clone, Default)]
pub(super) struct Words(pub Vec<String>);

impl Words {
    pub fn of(header: &str) -> Self {
        let mut spaced = String::new();
        let mut last = ' ';
        for c in header.chars().take(80) {
            if c.is_uppercase() && last.is_lowercase() {
                spaced.push(' ');
            }
            spaced.extend(if c.is_alphabetic() { c } else { ' ' }.to_lowercase());
            last = c;
        }
        if spaced.trim() == "gps" {
            return Self(vec!["gps".into()]);
        }
        let words = spaced.split_whitespace().map(|word| word.trim_start_matches("gps"));
        Self(words.filter(|word| !word.is_empty()).map(String::from).collect())
    }

    /// Whether the words, joined together, equal one of `names`.
    pub fn is(&self, names: &str) -> bool {
        let whole = self.0.concat();
        names.split_whitespace().any(|name| name == whole)
    }

    /// Whether any of the words is one of `names`.
    pub fn has(&self, names: &str) -> bool {
        self.0.iter().any(|word| is_listed(word, names))
    }
}

/// Whether `word` is in the space-separated list `names`.
pub(super) fn is_listed(word: &str, names: &str) -> bool {
    // Chinese and Japanese have no spaces between words, so a name in a CJK script (from U+2E80 on)
    // may match a part of the word.
    let is_run_on = |name: &str| name.starts_with(|c| c >= '\u{2e80}') && word.contains(name);
    names.split_whitespace().any(|name| name == word || is_run_on(name))
}
