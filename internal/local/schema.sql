-- generation grows with every write, so that a process knows when its listings are old.
CREATE TABLE state (generation INTEGER NOT NULL, seeded INTEGER NOT NULL);
INSERT INTO state VALUES (0, 0);

CREATE TABLE folders (
    id               TEXT PRIMARY KEY,
    parent_id        TEXT NOT NULL, -- '' at the top level
    name             TEXT NOT NULL,
    ingestion_config TEXT NOT NULL DEFAULT '{}',
    created_at       TEXT NOT NULL,
    updated_at       TEXT NOT NULL
);
CREATE INDEX folders_by_parent ON folders (parent_id, name);

CREATE TABLE files (
    number      INTEGER PRIMARY KEY AUTOINCREMENT,
    id          TEXT NOT NULL UNIQUE,
    folder_id   TEXT NOT NULL,
    key         TEXT NOT NULL,
    title       TEXT NOT NULL,
    mime_type   TEXT NOT NULL,
    description TEXT NOT NULL,
    url         TEXT NOT NULL,
    byte_size   INTEGER NOT NULL,
    metadata    TEXT NOT NULL, -- without the stamped keys
    state       TEXT NOT NULL,
    blob        TEXT NOT NULL, -- a name in blobs/, or a path in the mirrored directory
    created_at  TEXT NOT NULL,
    updated_at  TEXT NOT NULL,
    stamp       TEXT NOT NULL DEFAULT '', -- in a mirrored directory, it changes when the file does
    problem     TEXT NOT NULL DEFAULT '', -- what is wrong with its text
    overlay     TEXT NOT NULL DEFAULT ''  -- from a mirrored directory's metadata.csv
);
CREATE INDEX files_by_folder ON files (folder_id, key);
CREATE INDEX files_by_blob ON files (blob);

-- A chunk's number is its file's number times 2^20, plus its place in the file.
CREATE TABLE chunks (number INTEGER PRIMARY KEY, page INTEGER NOT NULL, text TEXT NOT NULL);

CREATE TABLE versions (
    id          TEXT PRIMARY KEY,
    file_id     TEXT NOT NULL,
    number      INTEGER NOT NULL,
    reason      TEXT NOT NULL,
    key         TEXT NOT NULL,
    title       TEXT NOT NULL,
    mime_type   TEXT NOT NULL,
    byte_size   INTEGER NOT NULL,
    blob        TEXT NOT NULL,
    archived_at TEXT NOT NULL
);
CREATE INDEX versions_by_file ON versions (file_id, number);
CREATE INDEX versions_by_blob ON versions (blob);

CREATE TABLE uploads (
    id         TEXT PRIMARY KEY, -- a hash of the token in the upload address
    file_id    TEXT NOT NULL,
    blob       TEXT NOT NULL,
    byte_size  INTEGER NOT NULL,
    expires_at TEXT NOT NULL
);
CREATE INDEX uploads_by_expiry ON uploads (expires_at);
CREATE INDEX uploads_by_blob ON uploads (blob);

CREATE TABLE messages (
    number     INTEGER PRIMARY KEY,
    id         TEXT NOT NULL UNIQUE,
    chat_id    TEXT NOT NULL,
    role       TEXT NOT NULL,
    text       TEXT NOT NULL,
    refs       TEXT NOT NULL,
    created_at TEXT NOT NULL,
    updated_at TEXT NOT NULL
);
CREATE INDEX messages_by_chat ON messages (chat_id);
