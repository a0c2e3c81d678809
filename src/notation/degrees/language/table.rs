//! The words with which each language writes a position.
//!
//! The hemispheres are those of Unicode's CLDR, with the abbreviations that Wikipedia's editions
//! and nautical texts use. The other words and the boxes were chosen by a language model.
//!
//! Each list is one string of lower-case spellings with spaces between them. In a spelling, `_`
//! stands for a space, and `.` for any dots and spaces or none, so `n.b.` also matches `NB`.

/// West, south, east and north, in degrees.
pub type Edges = [f64; 4];

pub struct Language {
    pub name: &'static str,
    /// The words for north, south, east and west.
    pub hemispheres: [&'static str; 4],
    /// The words for latitude and longitude.
    pub labels: [&'static str; 2],
    /// The words for degrees, minutes and seconds.
    pub units: [&'static str; 3],
    /// Words such as "and" or "of", which may stand within a position and mean nothing to it.
    pub joiners: &'static str,
    /// Words such as "coordinates", which only show what the language is.
    pub clues: &'static str,
    /// Where the language is spoken. This is needed only if its letters clash with another's.
    pub home: &'static [Edges],
}

impl Language {
    const fn new(name: &'static str, hemispheres: [&'static str; 4]) -> Self {
        Self {
            name,
            hemispheres,
            labels: [""; 2],
            units: [""; 3],
            joiners: "",
            clues: "",
            home: &[],
        }
    }

    const fn labels(self, latitude: &'static str, longitude: &'static str) -> Self {
        Self { labels: [latitude, longitude], ..self }
    }

    const fn units(self, units: [&'static str; 3]) -> Self {
        Self { units, ..self }
    }

    const fn joiners(self, joiners: &'static str) -> Self {
        Self { joiners, ..self }
    }

    const fn clues(self, clues: &'static str) -> Self {
        Self { clues, ..self }
    }

    const fn home(self, home: &'static [Edges]) -> Self {
        Self { home, ..self }
    }
}

/// The index of English in [`LANGUAGES`]. Its words may be mixed with those of any language.
pub const ENGLISH: usize = 0;

const GREECE: Edges = [19.0, 34.0, 35.0, 42.0];

/// If nothing else decides between two languages, the earlier one is preferred.
///
/// "Latitude" and "longitude" are listed only for English. People use them in every language, so
/// they are no sign of French or Portuguese.
#[rustfmt::skip]
pub const LANGUAGES: &[Language] = &[
    Language::new("English", ["n north", "s south", "e east", "w west"])
        .labels("lat latitude φ ϕ", "lon lng long longitude λ")
        .joiners("and"),

    Language::new("Spanish", ["n norte l.n.", "s sur l.s.", "e este l.e.", "o oeste l.o. l.w."])
        .labels("latitud", "longitud")
        .units(["grados grado", "minutos minuto", "segundos segundo"])
        .joiners("y de").clues("coordenadas")
        .home(&[[-18.5, 27.0, 0.0, 44.0], [-118.0, -56.0, -53.0, 33.0]]),
    Language::new("French", ["n nord", "s sud", "e est", "o ouest"])
        .units(["degrés degré", "", "secondes seconde"])
        .joiners("et de").clues("coordonnées")
        .home(&[[-5.2, 42.0, 0.0, 49.8], [-80.0, 44.0, -52.0, 63.0], [-18.0, 4.0, 0.0, 36.0]]),
    // Galician differs only in its word for south.
    Language::new("Portuguese", ["n norte", "s sul sur", "e l leste este", "o oeste"])
        .units(["graus grau", "minutos minuto", "segundos segundo"])
        .joiners("e de").clues("coordenadas")
        .home(&[[-32.0, 32.0, -6.0, 42.2], [-74.0, -34.0, -34.0, 5.5]]),
    Language::new("Italian", ["n nord", "s sud", "e est", "o ovest"])
        .labels("latitudine", "longitudine")
        .units(["gradi", "minuti primi", "secondi"])
        .joiners("e di"),
    Language::new("Catalan", ["n nord", "s sud", "e est", "o oest"])
        .labels("latitud", "longitud")
        .joiners("i de").clues("coordenades"),
    Language::new("Romanian", ["n nord nordică", "s sud sudică", "e est estică", "v vest vestică"])
        .labels("latitudine", "longitudine")
        .joiners("și şi").clues("coordonate"),

    Language::new("German", [
        "n nord norden nördlich nördliche nördlicher nördl n.br. n.b. nördl.br.",
        "s süd sued süden südlich südliche südlicher südl s.br. s.b. südl.br.",
        "o ost osten östlich östliche östlicher östl ö.l. o.l. östl.l.",
        "w west westen westlich westliche westlicher westl w.l. westl.l.",
    ])
        .labels("breite breitengrad", "länge laenge längengrad laengengrad")
        .units(["grad", "minuten", "sekunden sekunde"])
        .joiners("und geographische geografische geogr").clues("koordinaten")
        .home(&[[5.8, 45.8, 17.2, 55.1]]),
    Language::new("Dutch", [
        "n noord noorderbreedte n.b.", "z zuid zuiderbreedte z.b.",
        "o oost oosterlengte o.l.", "w west westerlengte w.l.",
    ])
        .labels("breedte breedtegraad", "lengte lengtegraad")
        .units(["graden", "minuten", "seconden"])
        .joiners("en").clues("coördinaten")
        .home(&[[2.5, 49.5, 7.3, 53.6]]),
    Language::new("Afrikaans", ["n noord", "s suid", "o oos", "w wes"])
        .labels("breedtegraad", "lengtegraad")
        .clues("koördinate")
        .home(&[[11.0, -35.0, 33.0, -17.0]]),
    Language::new("Swedish", ["n nord norr nordlig", "s syd söder sydlig", "ö o öst ost öster östlig ostlig", "v väst väster västlig"])
        .labels("latitud breddgrad", "longitud längdgrad")
        .units(["grader", "minuter", "sekunder"])
        .joiners("och").clues("koordinater")
        .home(&[[8.0, 54.5, 25.0, 69.5]]),
    Language::new("Danish", ["n nord nordlig", "s syd sør sydlig sørlig", "ø øst aust østlig", "v vest vestlig"])
        .labels("bredde breddegrad", "længde længdegrad lengde lengdegrad")
        .units(["grader", "minutter", "sekunder"])
        .joiners("og").clues("koordinater"),
    Language::new("Icelandic", ["n norður", "s suður", "a austur", "v vestur"])
        .labels("breiddargráða", "lengdargráða")
        .home(&[[-25.0, 63.0, -13.0, 67.0]]),

    Language::new("Russian", [
        // The Latin c and b look like the Cyrillic letters.
        "с c север северной северная сев с.ш. c.ш. сев.ш.", "ю юг южной южная южн ю.ш. южн.ш.",
        "в b восток восточной восточная вост в.д. b.д. вост.д.", "з запад западной западная зап з.д. зап.д.",
    ])
        .labels("широта широты шир", "долгота долготы долг")
        .units(["градусов градуса градус град", "минут минуты минута мин", "секунд секунды секунда сек"])
        .joiners("и"),
    Language::new("Ukrainian", ["пн північної північна пн.ш.", "пд південної південна пд.ш.", "сх східної східна сх.д.", "зх західної західна зх.д."])
        .labels("широта широти", "довгота довготи")
        .joiners("і та"),
    Language::new("Belarusian", [
        "пн паўночнай пн.ш. паўн.ш.", "пд паўднёвай пд.ш. паўд.ш.", "у усходняй у.д. усх.д.", "з заходняй з.д. зах.д.",
    ])
        .labels("шырата шыраты", "даўгата даўгаты"),
    Language::new("Bulgarian", ["с север северна с.ш.", "ю юг южна ю.ш.", "и изток източна и.д.", "з запад западна з.д."])
        .labels("ширина", "дължина")
        .joiners("и географска"),
    Language::new("Serbian", [
        "с север северне с.г.ш.", "ј југ јужне ј.г.ш.", "и исток источне и.г.д.", "з запад западне з.г.д.",
    ])
        .labels("ширина ширине", "дужина дужине должина")
        .joiners("и географска географске"),
    Language::new("Polish", [
        "n pn północ północna północnej", "s pd południe południowa południowej",
        "e wsch wschód wschodnia wschodniej", "w zach zachód zachodnia zachodniej",
    ])
        .labels("szerokość szerokości szerokosc szer", "długość długości dlugosc dł")
        .joiners("i geograficzna geograficznej geogr"),
    Language::new("Czech", [
        "s sever severní severnej s.š. s.z.š.", "j jih juh jižní južnej j.š. j.z.š.",
        "v východ východní východnej v.d. v.z.d.", "z západ západní západnej z.d. z.z.d.",
    ])
        .labels("šířka šířky šírka šírky sirka", "délka délky dĺžka dĺžky delka")
        .joiners("a zeměpisná zeměpisné zemepisná zemepisnej").clues("souřadnice súradnice")
        .home(&[[12.0, 47.7, 22.6, 51.1]]),
    Language::new("Slovene", ["s sever severno", "j jug južno", "v vzhod vzhodno", "z zahod zahodno"])
        .labels("širina", "dolžina")
        .joiners("zemljepisna")
        .home(&[[13.3, 45.4, 16.7, 46.9]]),
    Language::new("Croatian", [
        "s sjever sever sjeverno sjeverne s.g.š.", "j jug južno južne j.g.š.",
        "i istok istočno istočne i.g.d.", "z zapad zapadno zapadne z.g.d.",
    ])
        .labels("širina širine", "dužina dužine")
        .joiners("i geografska geografske zemljopisna zemljopisne"),
    Language::new("Lithuanian", ["š šiaurės š.pl.", "p pietų p.pl.", "r rytų r.ilg.", "v vakarų v.ilg."])
        .labels("platuma platumos", "ilguma ilgumos"),
    Language::new("Latvian", ["z ziemeļu z.p.", "d dienvidu d.p.", "a austrumu a.g.", "r rietumu r.g."])
        .labels("platums platuma", "garums garuma"),

    Language::new("Turkish", ["k kuzey", "g güney guney", "d doğu dogu", "b batı bati"])
        .labels("enlem enlemi", "boylam boylamı")
        .units(["derece", "dakika", "saniye"])
        .joiners("ve")
        .home(&[[25.6, 35.0, 45.0, 42.2]]),
    Language::new("Azerbaijani", ["şimal şm.e.", "cənub c.e.", "şərq ş.u.", "qərb q.u."])
        .labels("enlik enliyi", "uzunluq uzunluğu"),
    Language::new("Uzbek", ["shimoliy shm.k.", "janubiy jan.k.", "sharqiy shq.u.", "g'arbiy g'rb.u."])
        .labels("kenglik", "uzunlik"),
    Language::new("Kazakh", ["с солтүстік с.е.", "о оңтүстік о.е.", "ш шығыс ш.б.", "б батыс б.б."])
        .labels("ендік", "бойлық"),
    Language::new("Hungarian", ["é észak északi é.sz.", "d dél déli d.sz.", "k kelet keleti k.h.", "ny nyugat nyugati ny.h."])
        .labels("szélesség", "hosszúság")
        .joiners("és földrajzi"),
    Language::new("Finnish", ["p pohjoista pohjoinen", "e eteläistä etelä", "i itäistä itä", "l läntistä länsi"])
        .labels("leveysaste leveyttä", "pituusaste pituutta")
        .joiners("ja")
        .home(&[[19.0, 59.5, 32.0, 70.2]]),
    Language::new("Estonian", ["pl põhjalaiust", "ll lõunalaiust", "ip idapikkust", "lp läänepikkust"])
        .labels("laiuskraad", "pikkuskraad"),
    Language::new("Greek", [
        // The Latin b and a look like the Greek capitals.
        "β b βόρεια βόρειο", "ν νότια νότιο", "α a ανατολικά ανατολικό", "δ δυτικά δυτικό",
    ])
        .labels("πλάτος", "μήκος")
        .joiners("και γεωγραφικό")
        .home(&[GREECE]),
    // Greek and Cyrillic keyboards have capitals that look just like N and E.
    Language::new("English on another keyboard", ["n ν", "s", "e ε е", "w"]).home(&[GREECE]),
    Language::new("Albanian", ["v veri", "j jug", "l lindje", "p perëndim"]).home(&[[19.0, 39.6, 21.8, 43.3]]),
    Language::new("Basque", ["i ipar", "h hego", "e ekialde", "m mendebalde"]),
    Language::new("Georgian", ["ჩრდილოეთით ჩრდ ჩ.გ.", "სამხრეთით სამხრ ს.გ.", "აღმოსავლეთით აღმ ა.გ.", "დასავლეთით დას დ.გ."])
        .labels("განედი", "გრძედი"),
    Language::new("Armenian", ["հյուսիսային հս.լ.", "հարավային հվ.լ.", "արևելյան ավ.ե.", "արևմտյան ամ.ե."])
        .labels("լայնություն լայնության", "երկայնություն երկայնության երկարության"),

    Language::new("Arabic", ["ش شمال شمالا شمالاً شمالًا", "ج جنوب جنوبا جنوباً جنوبًا", "ق شرق شرقا شرقاً شرقًا", "غ غرب غربا غرباً غربًا"])
        .labels("العرض عرض", "الطول طول")
        .units(["درجة", "دقيقة", "ثانية"])
        .joiners("و خط دائرة"),
    Language::new("Persian", ["شمالی شمال", "جنوبی جنوب", "شرقی مشرق", "غربی مغرب"])
        .labels("عرض", "طول")
        .units(["درجه", "دقیقه", "ثانیه"])
        .joiners("و جغرافیایی"),
    Language::new("Hebrew", ["צפון צפ׳", "דרום דר׳", "מזרח מז׳", "מערב מע׳"])
        .labels("רוחב", "אורך")
        .joiners("קו"),
    Language::new("Hindi", ["उ उत्तर उत्तरी", "द दक्षिण दक्षिणी", "पू पूर्व पूर्वी", "प पश्चिम पश्चिमी"])
        .labels("अक्षांश", "देशांतर देशान्तर रेखांश"),
    Language::new("Bengali", ["উ উত্তর", "দ দক্ষিণ", "পূ পূর্ব", "প পশ্চিম"]).labels("অক্ষাংশ", "দ্রাঘিমাংশ"),
    Language::new("Tamil", ["வ வடக்கு", "தெ தெற்கு", "கி கிழக்கு", "மே மேற்கு"]),
    Language::new("Swahili", ["kaskazini", "kusini", "mashariki", "magharibi"]).labels("latitudo", "longitudo"),

    Language::new("Indonesian", ["u utara l.u.", "s selatan l.s.", "t timur b.t.", "b barat b.b."])
        .labels("lintang", "bujur")
        .units(["derajat", "menit", "detik"])
        .joiners("dan garis")
        .home(&[[95.0, -11.0, 141.0, 7.5]]),
    Language::new("Filipino", ["h hilaga", "t timog", "s silangan", "k kanluran"]).home(&[[116.0, 4.5, 127.0, 21.0]]),
    Language::new("Vietnamese", ["b bắc", "n nam", "đ đông", "t tây"])
        .labels("vĩ_độ", "kinh_độ")
        .units(["độ", "phút", "giây"])
        .joiners("và")
        .home(&[[102.0, 8.0, 110.0, 23.5]]),
    Language::new("Thai", ["น เหนือ", "ต ใต้", "ตอ ตะวันออก", "ตต ตะวันตก"])
        .labels("ละติจูด", "ลองจิจูด")
        .units(["องศา", "ลิปดา", "ฟิลิปดา"]),
    // Japanese writes these words with the same characters, or with variants of them.
    Language::new("Chinese", ["北 北纬 北緯", "南 南纬 南緯", "东 東 东经 東經 東経", "西 西经 西經 西経"])
        .labels("纬度 緯度", "经度 經度 経度"),
    Language::new("Korean", ["북 북위", "남 남위", "동 동경", "서 서경"]).labels("위도", "경도"),
];

/// Rough boxes around the inhabited land. If two readings both lie outside their languages' homes,
/// the one in the earlier box is preferred.
pub const INHABITED: &[Edges] = &[
    // Europe, and the east of North America.
    [-10.5, 36.0, 60.0, 66.0],
    [-100.0, 24.0, -60.0, 50.0],
    // South America, Asia, and Africa with the Middle East.
    [-82.0, -56.0, -34.0, 13.0],
    [60.0, -11.0, 146.0, 55.0],
    [-18.0, -35.0, 60.0, 36.0],
    // The west of North America, and Australia with New Zealand.
    [-125.0, 30.0, -100.0, 55.0],
    [112.0, -48.0, 179.0, -10.0],
    // Iceland, Siberia, and the north of America.
    [-25.0, 63.0, -13.0, 67.0],
    [20.0, 50.0, 180.0, 72.0],
    [-168.0, 50.0, -52.0, 72.0],
];
