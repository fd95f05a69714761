-- Format 2. It only adds columns and tables, so every row of format 1 keeps its id and digest.

ALTER TABLE tendons ADD COLUMN "points" TEXT;
ALTER TABLE tendons ADD COLUMN "curve" TEXT;
ALTER TABLE tendons ADD COLUMN "symmetric" INTEGER;
ALTER TABLE tendons ADD COLUMN "jacking_share_pct" REAL;
ALTER TABLE tendons ADD COLUMN "force_per_strand_kn" REAL;
ALTER TABLE tendons ADD COLUMN "jacking_force_b_kn" REAL;
ALTER TABLE tendons ADD COLUMN "jacking_share_b_pct" REAL;
ALTER TABLE tendons ADD COLUMN "overstress_pct" REAL;
ALTER TABLE tendons ADD COLUMN "other_movement_mm" REAL;
ALTER TABLE tendons ADD COLUMN "duct_width_mm" REAL;
ALTER TABLE tendons ADD COLUMN "duct_height_mm" REAL;
ALTER TABLE tendons ADD COLUMN "elongation_each_end_mm" REAL;
ALTER TABLE tendons ADD COLUMN "later_turns" TEXT;
ALTER TABLE jacks ADD COLUMN "gauge_slope" REAL;
ALTER TABLE jacks ADD COLUMN "gauge_intercept" REAL;
ALTER TABLE pulls ADD COLUMN "eased" INTEGER;
ALTER TABLE pulls ADD COLUMN "gauge_number" TEXT;
ALTER TABLE events ADD COLUMN "end" TEXT;

-- An import or merge that was taken back. Its rows stay in the file, and no longer count.
CREATE TABLE undos (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES undos (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "arrival" TEXT, "what" TEXT, "reason" TEXT, "fails" TEXT
) STRICT;
CREATE INDEX undos_scope ON undos (scope);
CREATE INDEX undos_replaces ON undos (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX undos_root ON undos (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER undos_no_update BEFORE UPDATE ON undos BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER undos_no_delete BEFORE DELETE ON undos BEGIN SELECT RAISE(ABORT, 'append only'); END;

-- What a salvage could not rescue. Void it once the records have been entered again.
CREATE TABLE losses (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES losses (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "file" TEXT, "told" TEXT, "records" TEXT, "unknown" INTEGER
) STRICT;
CREATE INDEX losses_scope ON losses (scope);
CREATE INDEX losses_replaces ON losses (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX losses_root ON losses (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER losses_no_update BEFORE UPDATE ON losses BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER losses_no_delete BEFORE DELETE ON losses BEGIN SELECT RAISE(ABORT, 'append only'); END;

-- A limit or a setting as the contract gives it. It wins over the code and the settings.
CREATE TABLE specification (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES specification (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "rule" TEXT, "value" TEXT, "clause" TEXT, "up_to_length_m" REAL, "notes" TEXT
) STRICT;
CREATE INDEX specification_scope ON specification (scope);
CREATE INDEX specification_replaces ON specification (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX specification_root ON specification (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER specification_no_update BEFORE UPDATE ON specification BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER specification_no_delete BEFORE DELETE ON specification BEGIN SELECT RAISE(ABORT, 'append only'); END;

-- The findings that an evaluation covered, stored separately to keep its id unchanged.
CREATE TABLE evaluated (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES evaluated (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "structure" TEXT, "evaluation" TEXT, "findings" TEXT
) STRICT;
CREATE INDEX evaluated_scope ON evaluated (scope);
CREATE INDEX evaluated_replaces ON evaluated (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX evaluated_root ON evaluated (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER evaluated_no_update BEFORE UPDATE ON evaluated BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER evaluated_no_delete BEFORE DELETE ON evaluated BEGIN SELECT RAISE(ABORT, 'append only'); END;

-- The ids of some versions of criteria. Contexts that list the same ones share this row.
CREATE TABLE criteria (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES criteria (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "digest" TEXT, "versions" TEXT
) STRICT;
CREATE INDEX criteria_scope ON criteria (scope);
CREATE INDEX criteria_replaces ON criteria (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX criteria_root ON criteria (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER criteria_no_update BEFORE UPDATE ON criteria BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER criteria_no_delete BEFORE DELETE ON criteria BEGIN SELECT RAISE(ABORT, 'append only'); END;

-- The criteria that stood for a member at one save. With no member, the project's alone.
CREATE TABLE member_contexts (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES member_contexts (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "own" TEXT, "shared" TEXT, "evidence" TEXT, "imported" INTEGER, "upgraded" INTEGER,
  "seen_with" TEXT, "member" TEXT
) STRICT;
CREATE INDEX member_contexts_scope ON member_contexts (scope);
CREATE INDEX member_contexts_replaces ON member_contexts (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX member_contexts_root ON member_contexts (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER member_contexts_no_update BEFORE UPDATE ON member_contexts BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER member_contexts_no_delete BEFORE DELETE ON member_contexts BEGIN SELECT RAISE(ABORT, 'append only'); END;

-- The criteria that stood for a structure at one save.
CREATE TABLE structure_contexts (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES structure_contexts (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "own" TEXT, "shared" TEXT, "evidence" TEXT, "imported" INTEGER, "upgraded" INTEGER,
  "seen_with" TEXT, "structure" TEXT
) STRICT;
CREATE INDEX structure_contexts_scope ON structure_contexts (scope);
CREATE INDEX structure_contexts_replaces ON structure_contexts (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX structure_contexts_root ON structure_contexts (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER structure_contexts_no_update BEFORE UPDATE ON structure_contexts BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER structure_contexts_no_delete BEFORE DELETE ON structure_contexts BEGIN SELECT RAISE(ABORT, 'append only'); END;

-- The import that made an entry, if one did.
ALTER TABLE entries ADD COLUMN arrival TEXT;

-- Each import into this file or merge into it, and the entries that it added. Merges do not copy it.
CREATE TABLE arrivals (
  id TEXT PRIMARY KEY, how TEXT NOT NULL, files TEXT NOT NULL, arrived TEXT NOT NULL,
  first_seq INTEGER NOT NULL, last_seq INTEGER NOT NULL
) STRICT;
CREATE TRIGGER arrivals_no_update BEFORE UPDATE ON arrivals BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER arrivals_no_delete BEFORE DELETE ON arrivals BEGIN SELECT RAISE(ABORT, 'append only'); END;
