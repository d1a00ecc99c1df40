import { mkdirSync } from "node:fs";
import { join } from "node:path";
import Database from "libsql";
import { InputError, messageOf } from "../../../models/files/input-error.js";

export type Connection = Database.Database;

/** The format's version is the number of these that have run. Released entries never change: append. */
const MIGRATIONS = [
  `CREATE TABLE events (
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
   CREATE TABLE states (asset TEXT PRIMARY KEY, json TEXT NOT NULL);`,
];

/** How long a write waits for another program's write. Short, because the wait blocks reading of the sources. */
const BUSY_TIMEOUT_MS = 250;

/**
 * Claims the data folder until the returned connection closes. The operating system drops SQLite's lock with the
 * process, so it cannot go stale; it is on a file of its own, so that other programs can still read the store.
 */
export function lockFolder(dataDir: string): Connection {
  let lock: Connection | undefined;
  try {
    mkdirSync(dataDir, { recursive: true });
    lock = new Database(join(dataDir, "modewatch.lock"));
    lock.exec("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
    return lock;
  } catch (error) {
    lock?.close();
    throw new InputError(
      (error as { code?: string }).code === "SQLITE_BUSY"
        ? `dataDir: another agent is using ${dataDir}; stop it, or give this one a dataDir of its own`
        : `dataDir: cannot use ${dataDir} (${messageOf(error)}); name a folder that this user may write to`,
    );
  }
}

export function openDatabase(dataDir: string): Connection {
  const path = join(dataDir, "modewatch.db");
  let database: Connection | undefined;
  try {
    database = new Database(path, { timeout: BUSY_TIMEOUT_MS });
    migrate(database, path);
    return database;
  } catch (error) {
    database?.close();
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${path}: cannot open the store (${messageOf(error)}); let this user write to it, or move it away to start afresh`,
    );
  }
}

function migrate(database: Connection, path: string): void {
  const [{ user_version: version }] = database.prepare("PRAGMA user_version").all() as { user_version: number }[];
  if (version > MIGRATIONS.length) {
    throw new InputError(
      `${path}: the store has format ${version}, but this ModeWatch reads up to ${MIGRATIONS.length}; ` +
        "upgrade ModeWatch, or use another dataDir",
    );
  }
  // FULL: a committed alert must survive a power cut.
  database.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
  transaction(database, () => {
    for (const migration of MIGRATIONS.slice(version)) database.exec(migration);
    database.exec(`PRAGMA user_version = ${MIGRATIONS.length}`);
  });
}

/** libsql's own wrapper hides the cause when SQLite has already rolled back, as it does on an I/O error. */
export function transaction<T>(database: Connection, work: () => T): T {
  database.exec("BEGIN IMMEDIATE");
  try {
    const outcome = work();
    database.exec("COMMIT");
    return outcome;
  } catch (error) {
    if (database.inTransaction) database.exec("ROLLBACK");
    throw error;
  }
}

export function rows<Row>(database: Connection, sql: string, ...values: (string | number)[]): Row[] {
  return database.prepare(sql).all(values) as Row[];
}

export function run(database: Connection, sql: string, ...values: (string | number)[]): void {
  database.prepare(sql).run(values);
}
