//! What a feature is, whatever its schema calls it. Themes style these.

macro_rules! classes {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $key:literal)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum $name { $($variant),* }

        impl $name {
            /// Their names in a theme, in order.
            pub const KEYS: &[&str] = &[$($key),*];
        }
    };
}

classes! {
    /// In the order of painting.
    Class {
        Sea "sea" Land "land" Built "built" Site "site" Sand "sand" Ice "ice" Wood "wood"
        Park "park" Stream "stream" River "river" Water "water" Plaza "plaza" Building "building"
        Path "path" Runway "runway" Tunnel "tunnel" Service "service" Rail "rail" Minor "minor"
        Tertiary "tertiary" Secondary "secondary" Primary "primary" Motorway "motorway"
        State "state" Border "border" Unknown "unknown"
    }
}

classes! {
    /// What a name is the name of.
    LabelClass {
        Country "country" City "city" Ocean "ocean" Town "town" Region "region" Terrain "terrain"
        Village "village" District "district" Water "water" MainStreet "main_street"
        RoadNumber "road_number" Landmark "landmark" Airport "airport" Peak "peak"
        Station "station" Park "park" Street "street" Poi "poi"
    }
}
