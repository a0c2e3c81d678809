//! The table of datums that are recognised by name. The shifts to WGS 84 come from EPSG, and are
//! written as PROJ parameters.
//!
//! A space in a name also matches a dash, an underscore or nothing.

/// A datum that is far enough from WGS84 to need a shift.
pub(super) struct Datum {
    /// The datum's spellings. The first is the one shown to the user.
    pub names: &'static [&'static str],
    /// The ellipsoid, as PROJ parameters.
    pub ellipsoid: &'static str,
    /// The first shift whose area contains the position is used.
    pub shifts: &'static [Shift],
}

/// The transformation to WGS 84 for one part of a datum's area.
pub(super) struct Shift {
    /// West, south, east and north.
    pub area: [f64; 4],
    /// PROJ's `towgs84`: three translations in metres, optionally followed by three rotations in
    /// arc seconds and a scale in parts per million.
    pub to_wgs84: &'static str,
}

const CLARKE_1880: &str = "a=6378249.145 rf=293.465";

#[rustfmt::skip]
pub(super) const SHIFTED: &[Datum] = &[
    Datum { names: &["ED50", "ED 50", "ED 1950", "European 1950", "European Datum 1950"], ellipsoid: "ellps=intl", shifts: &[
        Shift { area: [-9.6, 36.0, 3.4, 43.8], to_wgs84: "-84,-107,-120" },
        Shift { area: [-16.1, 25.7, 48.7, 84.8], to_wgs84: "-87,-98,-121" },
    ] },
    Datum { names: &["NAD27", "NAD 27 CONUS", "NAD 27", "NAD 1927", "North American Datum 1927", "North American Datum of 1927"], ellipsoid: "ellps=clrk66", shifts: &[
        Shift { area: [-125.0, 24.4, -66.9, 49.4], to_wgs84: "-8,160,176" },
        Shift { area: [-180.0, 51.0, -141.0, 71.5], to_wgs84: "-5,135,172" },
        Shift { area: [-141.0, 41.0, -47.7, 83.2], to_wgs84: "-10,158,187" },
        Shift { area: [-118.5, 14.5, -86.6, 24.4], to_wgs84: "-12,130,190" },
        Shift { area: [-92.3, 7.1, -82.5, 18.5], to_wgs84: "0,125,194" },
        Shift { area: [-85.0, 16.9, -61.6, 24.4], to_wgs84: "-3,142,183" },
    ] },
    Datum { names: &["OSGB36", "OSGB 36", "OSGB 1936"], ellipsoid: "ellps=airy", shifts: &[
        Shift { area: [-9.1, 49.7, 2.1, 61.1], to_wgs84: "446.448,-125.157,542.06,0.15,0.247,0.842,-20.489" },
    ] },
    Datum { names: &["TM75", "TM 75", "TM 65", "Ireland 1965"], ellipsoid: "a=6377340.189 rf=299.3249646", shifts: &[
        Shift { area: [-10.8, 51.3, -5.3, 55.5], to_wgs84: "482.5,-130.6,564.6,-1.042,-0.214,-0.631,8.15" },
    ] },
    Datum { names: &["Tokyo", "Tokyo 97", "Tokyo 1918", "旧日本測地系", "日本測地系"], ellipsoid: "ellps=bessel", shifts: &[
        Shift { area: [122.8, 20.3, 154.1, 45.6], to_wgs84: "-146.414,507.337,680.507" },
    ] },
    Datum { names: &["AGD66", "AGD 66", "AGD 1966"], ellipsoid: "ellps=aust_SA", shifts: &[
        Shift { area: [109.2, -47.2, 163.2, -1.3], to_wgs84: "-117.808,-51.536,137.784,0.303,0.446,0.234,-0.29" },
    ] },
    Datum { names: &["AGD84", "AGD 84", "AGD 1984"], ellipsoid: "ellps=aust_SA", shifts: &[
        Shift { area: [109.2, -47.2, 163.2, -9.3], to_wgs84: "-117.763,-51.51,139.061,0.292,0.443,0.277,-0.191" },
    ] },
    Datum { names: &["NZGD49", "NZGD 49", "NZGD 1949"], ellipsoid: "ellps=intl", shifts: &[
        Shift { area: [165.8, -47.7, 179.3, -33.8], to_wgs84: "59.47,-5.04,187.44,0.47,-0.1,1.024,-4.5993" },
    ] },
    Datum { names: &["Pulkovo 1942", "Pulkovo 42", "SK 42", "СК 42", "Пулково 1942", "Pulkovo"], ellipsoid: "ellps=krass", shifts: &[
        Shift { area: [9.9, 35.1, 191.1, 82.0], to_wgs84: "23.57,-140.95,-79.8,0,0.35,0.79,-0.22" },
    ] },
    Datum { names: &["SAD69", "SAD 69", "SAD 1969", "South American 1969"], ellipsoid: "ellps=aust_SA", shifts: &[
        Shift { area: [-58.0, -35.8, -25.2, 7.1], to_wgs84: "-67.35,3.88,-38.22" },
        Shift { area: [-91.8, -56.0, -58.0, 12.6], to_wgs84: "-57,1,-41" },
    ] },
    Datum { names: &["CH1903", "CH 1903+", "CH 1903"], ellipsoid: "ellps=bessel", shifts: &[
        Shift { area: [5.9, 45.8, 10.5, 47.9], to_wgs84: "674.374,15.056,405.346" },
    ] },
    Datum { names: &["DHDN", "Potsdam"], ellipsoid: "ellps=bessel", shifts: &[
        Shift { area: [5.8, 47.2, 15.1, 55.1], to_wgs84: "598.1,73.7,418.2,0.202,0.045,-2.455,6.7" },
    ] },
    Datum { names: &["Amersfoort"], ellipsoid: "ellps=bessel", shifts: &[
        Shift { area: [3.2, 50.7, 7.3, 53.7], to_wgs84: "565.4171,50.3319,465.5524,-0.398957,0.343988,-1.877402,4.0725" },
    ] },
    Datum { names: &["GGRS87", "GGRS 87"], ellipsoid: "ellps=GRS80", shifts: &[
        Shift { area: [19.5, 34.8, 29.7, 41.8], to_wgs84: "-199.87,74.79,246.62" },
    ] },
    Datum { names: &["Arc 1960"], ellipsoid: CLARKE_1880, shifts: &[
        Shift { area: [28.8, -11.8, 42.0, 4.7], to_wgs84: "-160,-6,-302" },
    ] },
    Datum { names: &["WGS72", "WGS 72"], ellipsoid: "ellps=WGS72", shifts: &[
        Shift { area: [-180.0, -90.0, 180.0, 90.0], to_wgs84: "0,0,4.5,0,0,0.554,0.219" },
    ] },
];

/// Datum names that more often mean a town, unless the text has the word "datum".
pub(super) const ALSO_TOWNS: [&str; 4] = ["Tokyo", "Pulkovo", "Potsdam", "Amersfoort"];

/// Datums within two metres of WGS 84. PROJ also treats them as equal to it.
#[rustfmt::skip]
pub(super) const LIKE_WGS84: &[&str] = &[
    "WGS 84", "WGS 1984", "NAD 83", "NAD 1983", "ETRS 89", "ETRS 1989", "EUREF 89", "GDA 94",
    "GDA 2020", "NZGD 2000", "SIRGAS 2000", "SIRGAS", "JGD 2000", "JGD 2011", "CGCS 2000", "RGF 93",
    "SWEREF 99", "ITRF 2008", "ITRF 2014", "ITRF 2020", "ITRF", "PZ 90", "TWD 97", "世界測地系",
    "NAD 83 (2011)", "NAD 83 (CSRS)", "NAD 83 (HARN)", "North American Datum of 1983",
    "日本測地系 2000", "日本測地系 2011",
];

/// Names of datums and ellipsoids for which this table has no shift. They are listed so that the
/// user can be warned.
#[rustfmt::skip]
pub(super) const UNSHIFTED: &[&str] = &[
    "Adindan", "Arc 1950", "BD 72", "Beijing 1954", "Beijing 54", "Corrego Alegre", "ED 79", "ED 87",
    "Everest 1830", "HD 72", "Indian 1954", "Indian 1960", "Indian 1975", "Kalianpur", "Kertau", "KKJ",
    "Luzon 1911", "MGI", "Monte Mario", "NTF", "Old Hawaiian", "PRS 92", "PSAD 56", "Pulkovo 1995",
    "Roma 40", "RT 90", "S JTSK", "SK 63", "SK 95", "TWD 67", "VN 2000", "Xian 1980", "Xian 80",
    "Airy 1830", "Bessel 1841", "Clarke 1866", "Clarke 1880", "International 1924", "Krassovsky",
];
