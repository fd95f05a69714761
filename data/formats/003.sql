-- Format 3. It only adds columns and tables, so every earlier row keeps its id and digest.

-- The first version of fieldkit that opens this format. An older one reads it, to say what it needs.
CREATE VIEW needs AS SELECT 3 AS format, '0.3.0' AS version;

-- What an import or a merge doubted about some records.
CREATE TABLE doubts (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES doubts (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "cause" TEXT, "told" TEXT, "records" TEXT
) STRICT;
CREATE INDEX doubts_scope ON doubts (scope);
CREATE INDEX doubts_replaces ON doubts (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX doubts_root ON doubts (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER doubts_no_update BEFORE UPDATE ON doubts BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER doubts_no_delete BEFORE DELETE ON doubts BEGIN SELECT RAISE(ABORT, 'append only'); END;


-- A stage or a band of a member's tendons, with its own strength, age, order and approval.
CREATE TABLE groups (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES groups (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "group" TEXT, "strength_mpa" REAL, "minimum_age_days" REAL, "after" TEXT,
  "cube_strength_mpa" REAL, "required_force_kn" REAL, "notes" TEXT
) STRICT;
CREATE INDEX groups_scope ON groups (scope);
CREATE INDEX groups_replaces ON groups (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX groups_root ON groups (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER groups_no_update BEFORE UPDATE ON groups BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER groups_no_delete BEFORE DELETE ON groups BEGIN SELECT RAISE(ABORT, 'append only'); END;

ALTER TABLE tendons ADD COLUMN "group" TEXT;
ALTER TABLE tendons ADD COLUMN "through" TEXT;
ALTER TABLE tendons ADD COLUMN "continues" TEXT;
ALTER TABLE tendons ADD COLUMN "continues_tendon" TEXT;
ALTER TABLE tendons ADD COLUMN "temporary" INTEGER;
ALTER TABLE approvals ADD COLUMN "group" TEXT;
ALTER TABLE finishing ADD COLUMN "group" TEXT;

-- An index of the members that have named one another in their tendons.
CREATE TABLE links (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES links (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "other" TEXT, "named_by_other" INTEGER
) STRICT;
CREATE INDEX links_scope ON links (scope);
CREATE INDEX links_replaces ON links (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX links_root ON links (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER links_no_update BEFORE UPDATE ON links BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER links_no_delete BEFORE DELETE ON links BEGIN SELECT RAISE(ABORT, 'append only'); END;

ALTER TABLE jacks ADD COLUMN "valid_until" TEXT;
ALTER TABLE pulls ADD COLUMN "given_unit" TEXT;
ALTER TABLE pulls ADD COLUMN "unit_stated" INTEGER;
ALTER TABLE liftoffs ADD COLUMN "given_unit" TEXT;
ALTER TABLE liftoffs ADD COLUMN "unit_stated" INTEGER;
ALTER TABLE dispositions ADD COLUMN "overrules" TEXT;
ALTER TABLE dispositions ADD COLUMN "yields_to" TEXT;
ALTER TABLE dispositions ADD COLUMN "by_sight" INTEGER;
ALTER TABLE members ADD COLUMN "grade" TEXT;
ALTER TABLE members ADD COLUMN "expected_camber_mm" REAL;
ALTER TABLE groups ADD COLUMN "expected_camber_mm" REAL;

-- A level at midspan.
CREATE TABLE camber (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES camber (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "date" TEXT, "camber_mm" REAL, "by" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX camber_scope ON camber (scope);
CREATE INDEX camber_replaces ON camber (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX camber_root ON camber (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER camber_no_update BEFORE UPDATE ON camber BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER camber_no_delete BEFORE DELETE ON camber BEGIN SELECT RAISE(ABORT, 'append only'); END;

-- The rest of a grouting day's sheet.
ALTER TABLE specification ADD COLUMN "at_age_days" REAL;
ALTER TABLE mixes ADD COLUMN "bags" REAL;
ALTER TABLE batches ADD COLUMN "bags" REAL;
ALTER TABLE batches ADD COLUMN "ice_kg" REAL;
ALTER TABLE batches ADD COLUMN "admixture" TEXT;
ALTER TABLE batches ADD COLUMN "admixture_dose" TEXT;
ALTER TABLE batches ADD COLUMN "expansion_pct" REAL;
ALTER TABLE grout ADD COLUMN "bags" REAL;
ALTER TABLE grout ADD COLUMN "ice_kg" REAL;
ALTER TABLE grout ADD COLUMN "admixture" TEXT;
ALTER TABLE grout ADD COLUMN "admixture_dose" TEXT;
ALTER TABLE grout ADD COLUMN "expansion_pct" REAL;
ALTER TABLE grout ADD COLUMN "started" TEXT;
ALTER TABLE grout ADD COLUMN "finished" TEXT;
ALTER TABLE grout ADD COLUMN "blocked" INTEGER;
ALTER TABLE grout ADD COLUMN "air_temperature_c" REAL;
ALTER TABLE grout ADD COLUMN "outlet_flow_time_s" REAL;
ALTER TABLE grout ADD COLUMN "outlet_density_kg_per_m3" REAL;
CREATE INDEX grout_day ON grout (substr(date, 1, 10));

-- What was found at a cap or a vent.
CREATE TABLE vents (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES vents (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "tendon" TEXT, "date" TEXT, "place" TEXT, "found" TEXT, "length_mm" REAL,
  "by" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX vents_scope ON vents (scope);
CREATE INDEX vents_replaces ON vents (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX vents_root ON vents (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER vents_no_update BEFORE UPDATE ON vents BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER vents_no_delete BEFORE DELETE ON vents BEGIN SELECT RAISE(ABORT, 'append only'); END;

-- A stock of structures, rated defects, and photos that are reduced or belong to a member.
ALTER TABLE structures ADD COLUMN "title" TEXT;
ALTER TABLE structures ADD COLUMN "road" TEXT;
ALTER TABLE structures ADD COLUMN "chainage" REAL;
ALTER TABLE structures ADD COLUMN "latitude" REAL;
ALTER TABLE structures ADD COLUMN "longitude" REAL;
ALTER TABLE structures ADD COLUMN "type" TEXT;
ALTER TABLE structures ADD COLUMN "length_m" REAL;
ALTER TABLE structures ADD COLUMN "width_m" REAL;
ALTER TABLE structures ADD COLUMN "spans" INTEGER;
ALTER TABLE structures ADD COLUMN "condition" TEXT;
ALTER TABLE structures ADD COLUMN "details" TEXT;
ALTER TABLE inspections ADD COLUMN "element" TEXT;
ALTER TABLE inspections ADD COLUMN "severity" TEXT;
ALTER TABLE inspections ADD COLUMN "estimated_cost" REAL;
ALTER TABLE attachments ADD COLUMN "member" TEXT;
ALTER TABLE attachments ADD COLUMN "tendon" TEXT;
ALTER TABLE attachments ADD COLUMN "original" TEXT;
ALTER TABLE attachments ADD COLUMN "taken" TEXT;
CREATE INDEX structures_title ON structures (title COLLATE NOCASE) WHERE title IS NOT NULL;
ALTER TABLE monitoring ADD COLUMN "given_unit" TEXT;
