//! The examples that end each command's `--help`. No line is wider than 80 columns.

pub(super) const EXPLORER: &str = "\
In the explorer, ? opens the help and q quits.

Examples:
  mapglass Lisbon                        explore a town
  mapglass 32UPU9161134758 --crs utm     go to an MGRS reference, on a UTM map
  mapglass track.gpx stops.csv           show your own files over the map
  mapglass a.shp b.csv --for b --color-by pop
                                         style one of two files
  mapglass out.nc --layer t2m --arrows   look at a model run, with its wind
  mapglass trip.mapglass                 open a map that you saved with M
  tail -f log | mapglass --follow        show positions as they arrive
  mapglass --offline                     use the built-in atlas and no network
  mapglass locate -33.8568,151.2153      print a position in every notation
  here=$(mapglass --pick)                let a script's user choose a point
  box=$(mapglass --pick=box Lisbon)      or a box, as west,south,east,north
  mapglass -- pins                       go to a place with a command's name";

pub(super) const RENDER: &str = "\
Examples:
  mapglass render Iceland --size 60x20         print a small map
  mapglass render track.gpx -o track.png       save a picture of a file
  mapglass render towns.csv --color-by pop     colour the points by a field
  mapglass render out.nc --time all -o t.gif   animate a model run
  mapglass render trip.mapglass -o trip.png    make a picture of a saved map";

pub(super) const LOCATE: &str = "\
Examples:
  mapglass locate Paris, Texas                    look a name up
  mapglass locate 32UPU9161134758 --format dms    convert to another notation
  mapglass locate -33.8568,151.2153 --json        print JSON for a script
  mapglass locate - --format utm < places.txt     answer each line of a list
  exiftool photo.jpg | mapglass locate -          find a position in any text";

pub(super) const DISTANCE: &str = "\
Lengths are geodesics on WGS84. A bearing is the direction at the start of a
leg, in degrees clockwise from true north.

Examples:
  mapglass distance Paris Rome                       measure one leg
  mapglass distance New York to Los Angeles          no quotes are needed
  mapglass distance LHR DXB SYD --units nautical     add up several legs
  mapglass distance -33.86,151.21 51.5,-0.12 --json  print JSON for a script";

pub(super) const PINS: &str = "\
Examples:
  mapglass pins                 list their names and positions
  mapglass pins -o pins.gpx     save them for a GPS receiver
  mapglass pins --format csv    print them as a table";

pub(super) const TRANSFORM: &str = "\
The zoom is 16 unless --zoom or --scale is given.

Examples:
  Which place is at pixel 100,100 of a view that is centred on Denver?
    mapglass transform 100,100 --from view --center Denver --view 500x500
  At which pixel of that view does a latitude and longitude lie?
    mapglass transform 39.74,-104.98 --from geodetic --center Denver \\
      --view 500x500";

pub(super) const CONVERT: &str = "\
Examples:
  mapglass convert stops.csv --add utm,country            add two columns
  mapglass convert stops.csv --add EPSG:27700 -o b.csv    add x and y in a CRS
  mapglass convert stops.csv --add region,timezone        say where each row is
  mapglass convert staff.csv --place-column city          look the names up
  mapglass convert stops.csv --sample dem.tif             add a raster's values
  echo 48.8584,2.2945 | mapglass convert - --add mgrs     convert plain lines";

pub(super) const INFO: &str = "\
Examples:
  mapglass info stops.csv       show its fields, extent and coordinate system
  mapglass info *.gpx --json    describe several files, as JSON
  mapglass info plots.shp --check    list invalid shapes and duplicates
  mapglass info quakes.csv --stats --where 'mag >= 4'    summarise each field
  mapglass info roads.shp --override-crs EPSG:27700    ignore a wrong .prj file";

pub(super) const INSPECT: &str = "\
Examples:
  mapglass inspect 51.5007,-0.1246 parcels.gpkg   list the features at a point
  mapglass inspect Zermatt heights.tif --json     read a raster's value there
  mapglass inspect Oslo out.nc --series           print a time series as CSV";

pub(super) const GUESS_CRS: &str = "\
Examples:
  mapglass guess-crs parcels.shp --near Denver      find a file's missing CRS
  mapglass guess-crs 530270,179641 --near London    find the CRS of an x and y";

pub(super) const SOURCES: &str = "\
Examples:
  mapglass sources                list the names
  mapglass --source bluemarble    explore one of the sources";

pub(super) const CACHE: &str = "\
Examples:
  mapglass cache info     show where the cache is and how full
  mapglass cache clear    remove every cached tile";

pub(super) const CACHE_INFO: &str = "\
Examples:
  mapglass cache info     show the cache's folder, size and limit";

pub(super) const CACHE_CLEAR: &str = "\
Examples:
  mapglass cache clear    free the space; tiles are downloaded again as needed";

pub(super) const DOCTOR: &str = "\
Examples:
  mapglass doctor                  test this terminal
  ssh -t server mapglass doctor    test it through SSH";

pub(super) const COMPLETIONS: &str = "\
Examples:
  source <(mapglass completions bash)
  mapglass completions fish > ~/.config/fish/completions/mapglass.fish";

pub(super) const MAN: &str = "\
Examples:
  mapglass man | man -l -      read the manual page
  mapglass man > mapglass.1    save it, to install it";
