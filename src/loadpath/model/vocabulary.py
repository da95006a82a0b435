"""What materials are called, in plain letters: see `materials.plain`."""

# The first match wins, so compounds such as "concrete block" stand before their parts.
WORDS = (
    ("stone", r"natursteinmauer|mauerwerk.*naturstein|stone masonry|bruchstein"
     r"|muratura (di|in) pietra|maconnerie de pierre"),
    ("masonry", r"mauerwerk|masonry|muratur|maconnerie|mamposteria|alvenaria|metselwerk"
     r"|porenbeton|gasbeton|cellenbeton|beton cellulaire|cellulare|aerated|ytong|betonste[ie]n"
     r"|betonblo[ck]|\bcmu\b|kalksand|kalkzand|sand[ -]?lime|газобетон"),
    ("insulation", r"metal stud|\bstud layer|metallstander|standerwerk"),  # mostly air
    ("plasterboard", r"gipskarton|gipspla|plasterboard|gypsum (wall ?)?board|\bgyp\b|cartongesso"
     r"|plaque de platre|trockenbau|drywall"),
    ("finish", r"magerbeton|sauberkeit|lean concrete|blinding|magrone|beton maigre|werkvloer"
     r"|stampbeton|de proprete|de limpieza|estrich|screed|massetto|\bchape\b|dekvloer|afwerkvloer"
     r"|gefallebeton|unterlagsboden|dachziegel|dachstein|dachdeckung|dakpan|roof til"
     r"|gips|гипс|gypsum|betontegel|concrete (tile|paver)"
     r"|faserzement|fib(re|er)[ -]?cement"),
    ("insulation", r"schuimbeton|schaumbeton|foam(ed)? concrete|foam ?glas|schaumglas"),
    ("lightweight concrete", r"(leicht|licht|blahton|bims)[ -]?beton(?!stein)|керамзитобетон"
     r"|(light[ -]?weight|\blwa?c?\b)(?!.*block).*concret|concret(?!.*block).*light[ -]?weight"
     r"|(calcestruzzo|\bcls\b).*(allegg|legger)|beton (arme )?(leger|allege)|(?<![a-z])lc ?\d+/\d"
     r"|hormigon (armado )?(ligero|aligerado)|\bleca\b|holzbeton(?!.?verbund)|styroporbeton"
     r"|argilla espansa|expanded clay|liapor"),
    ("concrete", r"stahlbeton|ortbeton|reinforced concrete|beton arme|cemento armato"
     r"|hormigon armado|calcestruzzo armato|gewapend beton|kanaalpla|breedpla|laterocemento"),
    ("glass", r"verglasung|glazing|beglazing|isolierglas"),
    ("insulation", r"(?<!no )insulat|da?e?mm|isol|aisla|\b[ex]ps\b|polyst|polistir|poliestir"
     r"|wool|wolle|(steen|glas|minerale )wol|\blana\b|laine|\bair\b|\bluft|\baire\b|\baria\b"
     r"|lucht|\bspouw\b|\bcavity\b|\bvoid\b|утепл|polyuret|\bp[iu]r\b|mineralfaser"
     r"|fib(er|re)glass"),
    ("masonry", r"\bblock|\bbloc|bloque|brick|ziegel|backstein|baksteen|klinker|matton|lateriz"
     r"|brique|parpaing|ladrillo|\bks\b|\bkzs\b|poriso|snelbouw|кирпич"),
    ("concrete", r"beton|concret|\bconcr\b|calcestruzz|\bcls\b|\bc\.a\.|hormigon|\bstb\b|бетон"),
    ("stone", r"stone\b|stein\b|steen\b|pietra|pierre|piedra|granit|graniet|marble|marmo|marbre"
     r"|marmer|travertin|basalt|gneis|\bslate\b|schiefer|arenaria|calcare|calcaire|caliza|\btuf+o?\b"),
    ("finish", r"putz|plaster|intonac|enduit|platre|yeso|enlucido|\bstuc|pleister|\btiles?\b|fliese"
     r"|ceramic|tegel|piastrell|carrelage|baldosa|parket|parquet|flooring|carpet|teppich|tapijt"
     r"|finish|belag|aufbau|afwerk|paviment|revetement|membran|abdicht|bitum|asphalt|asfalt|folie"
     r"|vapou?r|guaina|dakbedekking|mortar|mortel|mortero|malta|gravel|\bkies|\bgrind\b|ghiaia"
     r"|gravier|roofing|\bzin[ck]|cladding|siding|shingle|leichtbau"),
    ("glass", r"\bglass?\b|vetro|verre|vidrio"),
    ("aluminium", r"alumin|allumin"),
    ("steel", r"stahl|steel|acciaio|acier|acero|\baco\b|staal|\bstalen\b|сталь|cast iron|gusseisen"
     r"|ghisa|\bastm a ?\d|\ba(992|572)\b|\bq(235|345|355)[a-e]?\b"),
    ("timber", r"holz|timber|wood|lumber|glulam|legno|\bbois\b|madera|madeira|(?<!wit)hout"
     r"|\bclt\b|\bbsh\b|\bkvh\b|\blvl\b|\bosb\b|x ?-?lam|fichte|\babete|дерев|\bvuren"
     r"|multiplex|underlayment|\b(eiken|grenen|oak|spruce|pine|larche?|eiche)\b"),
)  # fmt: skip

MATERIAL_WORDS = (
    ("finish", r"\bgrava\b|schotter|schuttung|\bsand\b|\bzand\b|sabbia|soil\b|\bearth\b|\berde\b"
     r"|erdreich|humus|substrat|\bgrond\b|\bterra\b|\bterre\b|terreno|^(back)?fill$|\bgrass\b"
     r"|(floor|wall) covering|grout|\bplastic\b|kunststof|\bpvc\b|rubber|neopren|elastomer"),
    ("water", r"^(water|wasser|acqua|eau|agua)$"),
)  # fmt: skip
"""These mean something else in an element's name, as in 'Muro contro terra'."""

VOIDED = (
    r"hollow[ -]?core|kanaalpla|hohl(diele|platte|korper|decke)|alveol|latero-?cement|predalles"
    r"|hourdis|beam and block|bovedilla|cobiax|bubbledeck"
)
"""What floors with cores or blocks in them are called."""

CATEGORIES = {"metal": "steel", "metall": "steel", "metaal": "steel", "metallo": "steel"}
"""Words that tell a material only as its `IfcMaterial.Category`."""
