-- A store of format 1. Every later release must open it, so this file never changes.
PRAGMA user_version = 1;
CREATE TABLE events (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  asset TEXT NOT NULL,
  type TEXT NOT NULL,
  time TEXT NOT NULL,
  json TEXT NOT NULL
);
CREATE INDEX events_by_asset ON events (asset, type, seq);
CREATE INDEX events_by_seq ON events (seq, type);
CREATE TABLE cursors (
  output TEXT PRIMARY KEY,
  delivered_seq INTEGER NOT NULL,
  dropped INTEGER NOT NULL DEFAULT 0,
  refused INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE active_alerts (id TEXT PRIMARY KEY, asset TEXT NOT NULL, json TEXT NOT NULL);
CREATE TABLE states (asset TEXT PRIMARY KEY, json TEXT NOT NULL);

INSERT INTO events VALUES
  (4, 'frame', 'modes', '2025-03-01T12:00:00.000Z',
   '{"type":"modes","asset":"frame","time":"2025-03-01T12:00:00.000Z","elapsedS":300,"modes":[{"id":"1","frequencyHz":5.1,"frequencyStdHz":0.004,"dampingRatio":0.01,"shape":[0.5,1],"expectedHz":5.34,"shiftPct":-4.49,"mac":0.99}]}'),
  (5, 'frame', 'alert', '2025-03-01T12:00:00.000Z',
   '{"type":"alert","id":"a","asset":"frame","time":"2025-03-01T12:00:00.000Z","elapsedS":300,"rule":"frequency-shift","state":"raised","severity":"warning","message":"Mode 1 fell.","suspects":[]}');
INSERT INTO active_alerts SELECT 'a', asset, json FROM events WHERE seq = 5;
INSERT INTO cursors VALUES ('mqtt', 4, 3, 0);
INSERT INTO states VALUES ('frame', '{"any":"json"}');
