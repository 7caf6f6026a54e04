PRAGMA application_id = 1346793324;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE entrants (
            id INTEGER PRIMARY KEY,
            hash TEXT NOT NULL UNIQUE,
            name TEXT NOT NULL,
            kind TEXT NOT NULL,
            jobs INTEGER NOT NULL,
            definition TEXT NOT NULL
        , build TEXT);
INSERT INTO "entrants" VALUES(1,'ec08d47dca2f17eca85f0bc016b4763fe7e4903c5067a3999dadb62f427c74c0','jw','config',1,'{"deterministic": false, "extras": [], "fair": false, "members": [{"name": "jw", "options": {"adaptive_tiers": false, "branching": "jw", "break_symmetry": false, "chronological": false, "engine": "cdcl", "fallback_order": [], "jw_dynamic": true, "jw_two_sided": false, "minimise": true, "reduce": true, "reduce_interval": 1000, "restart_growth": 1.5, "restart_interval": 100, "restarts": "geometric", "share": true, "share_glue": 8, "share_interval": 50000, "share_volume": 6.0, "shrink": false, "shuffle_window": 0, "strengthen_reasons": false, "subsume_recent": false}}], "programs": [], "share": true, "shortcuts": [], "simplify_once": false, "specialists": []}','0.2.0.dev0+c73485628a0f');
INSERT INTO "entrants" VALUES(2,'4b02ab7cdc3bab7672d00583f1ce690e7d6cdc3c16ec1a77567137bf3e7ecb26','horn','config',1,'{"deterministic": false, "extras": [], "fair": false, "members": [{"name": "horn", "options": {"engine": "horn"}}], "programs": [], "share": true, "shortcuts": [], "simplify_once": false, "specialists": []}','0.2.0.dev0+c73485628a0f');
INSERT INTO "entrants" VALUES(3,'7e65b50ed17c18f4023dfa3239ce0c95d3ad43513b750634ea6aacd39a22faff','dlis','lineup',2,'{"deterministic": false, "extras": [], "fair": false, "members": [{"name": "dlis", "options": {"adaptive_tiers": false, "branching": "dlis", "break_symmetry": false, "chronological": false, "engine": "cdcl", "fallback_order": [], "minimise": true, "reduce": true, "reduce_interval": 1000, "restarts": "none", "share": true, "share_glue": 8, "share_interval": 50000, "share_volume": 6.0, "shrink": false, "shuffle_window": 0, "strengthen_reasons": false, "subsume_recent": false}}], "programs": [], "share": true, "shortcuts": [], "simplify_once": false, "specialists": []}','0.2.0.dev0+c73485628a0f');
CREATE TABLE files (
            path TEXT NOT NULL,
            formula INTEGER NOT NULL REFERENCES formulas, current INTEGER NOT NULL DEFAULT 0,
            UNIQUE (formula, path)
        );
INSERT INTO "files" VALUES('/examples/five-houses.cnf',1,1);
INSERT INTO "files" VALUES('/examples/pigeons.cnf',2,0);
INSERT INTO "files" VALUES('/examples/pigeons.cnf',3,1);
CREATE TABLE formulas (
            id INTEGER PRIMARY KEY,
            hash TEXT NOT NULL UNIQUE,
            features TEXT NOT NULL
        );
INSERT INTO "formulas" VALUES(1,'f5feec26459b4ab7fdef44cf61e3412accf1354a49aa0fc357877c808aac2850','{"variables": 125, "used_variables": 125, "clauses": 617, "literals": 1393, "clause_lengths": {"1": 3, "2": 552, "3": 12, "5": 50}, "xors": 0, "xor_lengths": {}, "classes": [], "shapes": [], "random_like": false}');
INSERT INTO "formulas" VALUES(2,'cdbe151ab22ed27f3f9a74206369a53f1bf2509e61fe0ddec3ae2c414b7ae889','{"variables": 12, "used_variables": 12, "clauses": 22, "literals": 48, "clause_lengths": {"2": 18, "3": 4}, "xors": 0, "xor_lengths": {}, "classes": [], "shapes": [], "random_like": false}');
INSERT INTO "formulas" VALUES(3,'cc291b5cb0fe5ef6ea3e133d08bc8add2c295df735781f97e6fb0462bcca29e4','{"variables": 42, "used_variables": 42, "clauses": 133, "literals": 294, "clause_lengths": {"2": 126, "6": 7}, "xors": 0, "xor_lengths": {}, "classes": [], "shapes": [], "random_like": false}');
CREATE TABLE outputs (path TEXT PRIMARY KEY);
INSERT INTO "outputs" VALUES('/examples/proof.drat');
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
        , ticks INTEGER, reading_seconds REAL, conflict_limit INTEGER, memory_limit INTEGER, short_of_memory INTEGER NOT NULL DEFAULT 0, helped INTEGER, guest INTEGER);
INSERT INTO "runs" VALUES(1,'bench',1,1,0,60.0,'0.2.0.dev0','example: some processor, 2 cores, Linux','2026-12-31T12:18:01Z','SAT','solved','jw',0.000605252,0.000650639,18427904,7,172,3,0,0,'{"ticks": 4568, "hidden_ticks": 147, "learned_literals": 4}',NULL,4568,1.90586700045969337224e-03,NULL,22371552460,0,0,0);
INSERT INTO "runs" VALUES(2,'bench',1,2,0,60.0,'0.2.0.dev0','example: some processor, 2 cores, Linux','2026-12-31T12:18:01Z','UNKNOWN','gave-up',NULL,3.0115e-05,3.839e-05,18112512,0,0,0,0,0,'{}','the formula is neither Horn nor the mirror image of a Horn formula',0,1.90586700045969337224e-03,NULL,22371552460,0,NULL,NULL);
INSERT INTO "runs" VALUES(3,'bench',2,1,0,60.0,'0.2.0.dev0','example: some processor, 2 cores, Linux','2026-12-31T12:18:01Z','UNSAT','solved','jw',9.5759e-05,0.000104485,18452480,6,47,6,0,0,'{"ticks": 493, "hidden_ticks": 95, "learned_literals": 9}',NULL,493,1.19291299961332697421e-03,NULL,22371552460,0,0,0);
INSERT INTO "runs" VALUES(4,'bench',2,2,0,60.0,'0.2.0.dev0','example: some processor, 2 cores, Linux','2026-12-31T12:18:01Z','UNKNOWN','gave-up',NULL,3.5295e-05,4.3672e-05,18116608,0,0,0,0,0,'{}','the formula is neither Horn nor the mirror image of a Horn formula',0,1.19291299961332697421e-03,NULL,22371552460,0,NULL,NULL);
INSERT INTO "runs" VALUES(5,'bench',3,1,0,60.0,'0.2.0.dev0','example: some processor, 2 cores, Linux','2026-12-31T12:18:01Z','UNSAT','solved','jw',0.000849088,0.00085985,18403328,243,2221,130,1,0,'{"ticks": 32683, "hidden_ticks": 4165, "learned_literals": 1069}',NULL,32683,1.58401400040020234882e-03,NULL,22359726489,0,0,0);
INSERT INTO "runs" VALUES(6,'bench',3,2,0,60.0,'0.2.0.dev0','example: some processor, 2 cores, Linux','2026-12-31T12:18:01Z','UNKNOWN','gave-up',NULL,2.7841e-05,3.3913e-05,18100224,0,0,0,0,0,'{}','the formula is neither Horn nor the mirror image of a Horn formula',0,1.58401400040020234882e-03,NULL,22359726489,0,NULL,NULL);
INSERT INTO "runs" VALUES(7,'solve',3,3,0,NULL,'0.2.0.dev0','example: some processor, 2 cores, Linux','2026-12-31T12:18:01Z','UNSAT','solved','dlis',4.87450300006457837298e-02,5.36300000000000665068e-02,57769984,612,6085,402,0,0,'{"ticks": 87740, "hidden_ticks": 10981, "learned_literals": 4990, "simplify_ticks": 3, "exported": 85, "minimised_literals": 218}',NULL,87740,NULL,1000,NULL,0,0,0);
CREATE TABLE unreadable (
            path TEXT PRIMARY KEY,
            error TEXT NOT NULL
        );
CREATE INDEX answers ON runs (formula, status);
CREATE INDEX paths ON files (path);
CREATE UNIQUE INDEX one_run_each
            ON runs (formula, entrant, seed, time_limit, ifnull(conflict_limit, 0))
            WHERE source = 'bench';
COMMIT;
