PRAGMA application_id = 1346793324;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE entrants (
            id INTEGER PRIMARY KEY,
            hash TEXT NOT NULL UNIQUE,
            name TEXT NOT NULL,
            kind TEXT NOT NULL,
            jobs INTEGER NOT NULL,
            definition TEXT NOT NULL
        );
INSERT INTO "entrants" VALUES(1,'18dd3a2b2a41a53c0cd7ddb02e78a53c1e30962316626320e812711059788ea3','jw','config',1,'{"extras": [], "members": [{"name": "jw", "options": {"adaptive_tiers": false, "branching": "jw", "chronological": false, "engine": "cdcl", "fallback_order": [], "jw_dynamic": true, "jw_two_sided": false, "minimise": true, "reduce": true, "reduce_interval": 1000, "restart_growth": 1.5, "restart_interval": 100, "restarts": "geometric", "share": true, "share_glue": 8, "share_interval": 50000, "share_volume": 6.0, "shrink": false, "strengthen_reasons": false, "subsume_recent": false}}], "programs": [], "share": true, "shortcuts": [], "simplify_once": false, "specialists": []}');
INSERT INTO "entrants" VALUES(2,'658dc21310cde1a43ee097fb44cb7fdd36eb676cd82033c98d9b6a69ca12636d','horn','config',1,'{"extras": [], "members": [{"name": "horn", "options": {"engine": "horn"}}], "programs": [], "share": true, "shortcuts": [], "simplify_once": false, "specialists": []}');
INSERT INTO "entrants" VALUES(3,'17539890321c6f755d1221bcf5bd988b633696cf520b7974c85c8f87cc98ab6e','dlis','lineup',2,'{"extras": [], "members": [{"name": "dlis", "options": {"adaptive_tiers": false, "branching": "dlis", "chronological": false, "engine": "cdcl", "fallback_order": [], "minimise": true, "reduce": true, "reduce_interval": 1000, "restarts": "none", "share": true, "share_glue": 8, "share_interval": 50000, "share_volume": 6.0, "shrink": false, "strengthen_reasons": false, "subsume_recent": false}}], "programs": [], "share": true, "shortcuts": [], "simplify_once": false, "specialists": []}');
CREATE TABLE files (
            path TEXT NOT NULL,
            formula INTEGER NOT NULL REFERENCES formulas,
            UNIQUE (formula, path)
        );
INSERT INTO "files" VALUES('/examples/pigeons.cnf',1);
INSERT INTO "files" VALUES('/examples/five-houses.cnf',2);
CREATE TABLE formulas (
            id INTEGER PRIMARY KEY,
            hash TEXT NOT NULL UNIQUE,
            features TEXT NOT NULL
        );
INSERT INTO "formulas" VALUES(1,'cc291b5cb0fe5ef6ea3e133d08bc8add2c295df735781f97e6fb0462bcca29e4','{"variables": 42, "used_variables": 42, "clauses": 133, "literals": 294, "clause_lengths": {"2": 126, "6": 7}, "xors": 0, "xor_lengths": {}, "classes": [], "shapes": [], "random_like": false}');
INSERT INTO "formulas" VALUES(2,'f5feec26459b4ab7fdef44cf61e3412accf1354a49aa0fc357877c808aac2850','{"variables": 125, "used_variables": 125, "clauses": 617, "literals": 1393, "clause_lengths": {"1": 3, "2": 552, "3": 12, "5": 50}, "xors": 0, "xor_lengths": {}, "classes": [], "shapes": [], "random_like": false}');
CREATE TABLE runs (
            id INTEGER PRIMARY KEY,
            source TEXT NOT NULL,
            formula INTEGER NOT NULL REFERENCES formulas,
            entrant INTEGER NOT NULL REFERENCES entrants,
            seed INTEGER NOT NULL,
            time_limit REAL,
            version TEXT NOT NULL,
            machine TEXT NOT NULL,
            finished TEXT NOT NULL,
            status TEXT NOT NULL,
            ending TEXT NOT NULL,
            winner TEXT,
            seconds REAL NOT NULL,
            cpu_seconds REAL,
            peak_memory INTEGER,
            decisions INTEGER,
            propagations INTEGER,
            conflicts INTEGER,
            restarts INTEGER,
            flips INTEGER,
            counters TEXT NOT NULL,
            error TEXT
        );
INSERT INTO "runs" VALUES(1,'bench',2,2,0,60.0,'0.1.0','example: some processor, 2 cores, Linux','2026-12-21T02:17:43Z','UNKNOWN','gave-up',NULL,6.41271899985440541058e-03,7.0830000000000059579e-03,15077376,NULL,NULL,NULL,NULL,NULL,'{}','the formula is neither Horn nor the mirror image of a Horn formula');
INSERT INTO "runs" VALUES(2,'bench',2,1,0,60.0,'0.1.0','example: some processor, 2 cores, Linux','2026-12-21T02:17:43Z','SAT','solved','jw',7.82809500014991499483e-03,7.95100000000001361222e-03,16265216,7,172,3,0,0,'{"ticks": 4568, "learned_literals": 4}',NULL);
INSERT INTO "runs" VALUES(3,'bench',1,1,0,60.0,'0.1.0','example: some processor, 2 cores, Linux','2026-12-21T02:17:43Z','UNSAT','solved','jw',9.21210399974370375275e-03,0.00786100000000002,16232448,243,2221,130,1,0,'{"ticks": 32683, "learned_literals": 1069}',NULL);
INSERT INTO "runs" VALUES(4,'bench',1,2,0,60.0,'0.1.0','example: some processor, 2 cores, Linux','2026-12-21T02:17:43Z','UNKNOWN','gave-up',NULL,6.03088199977719341404e-03,6.71299999999999674749e-03,15876096,NULL,NULL,NULL,NULL,NULL,'{}','the formula is neither Horn nor the mirror image of a Horn formula');
INSERT INTO "runs" VALUES(5,'solve',1,3,0,NULL,'0.1.0','example: some processor, 2 cores, Linux','2026-12-21T02:17:43Z','UNSAT','solved','dlis',1.10085655999682785477e-01,2.57759999999999933617e-02,35561472,240,2201,130,0,0,'{"ticks": 27548, "learned_literals": 1069, "simplify_ticks": 1}',NULL);
CREATE TABLE unreadable (
            path TEXT PRIMARY KEY,
            error TEXT NOT NULL
        );
CREATE UNIQUE INDEX one_run_each ON runs (formula, entrant, seed, time_limit)
            WHERE source = 'bench';
CREATE INDEX answers ON runs (formula, status);
COMMIT;
