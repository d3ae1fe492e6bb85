//! The rows of the table `files`, each looked up separately so that damage can be stepped over.

use super::copy::PrivateCopy;
use super::files::SECTION;
use crate::container::member::Member;
use crate::error::{Error, Result, Skip};
use crate::limits::Limits;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, OptionalExtension};

/// SQLite has no smaller pages.
const SMALLEST_PAGE: u64 = 512;
/// An id becomes a name, so it is cut to this many bytes. The client's have 16.
const LONGEST_ID: usize = 64;
const NEXT_ROW: &str =
    "SELECT rowid, id, content FROM files WHERE rowid >= ?1 ORDER BY rowid LIMIT 1";
/// A view or a virtual table could run without end. SQLite takes a blob in its schema for text.
const IS_CACHE: &str = "SELECT count(*) = 2 FROM sqlite_schema AS s, pragma_table_info(s.name) AS c
    WHERE CAST(s.type AS TEXT) = 'table' AND lower(s.name) = 'files' AND s.rootpage > 0
    AND lower(c.name) IN ('id', 'content')";
/// Without tables, only the first page and a map of the free ones can be in use.
const HAS_LOST_SCHEMA: &str = "SELECT page_count - freelist_count > 2
    FROM pragma_page_count, pragma_freelist_count WHERE NOT EXISTS (SELECT 1 FROM sqlite_schema)";

struct Row {
    number: i64,
    id: String,
    content: Option<Vec<u8>>,
}

pub(super) struct Rows {
    /// This field comes first, so that it is closed before the copy is removed.
    connection: Connection,
    copy: PrivateCopy,
    /// The lowest row number that has not been looked at; `None` after the last.
    next: Option<i64>,
    /// Rows cannot hold more than their files do, unless they share pages.
    bytes_left: u64,
    /// The rows that have been read. `None` once some have been reported lost.
    count: Option<i64>,
    limits: Limits,
}

fn damaged(error: rusqlite::Error) -> Error {
    Error::invalid(SECTION, error)
}

fn bytes(value: ValueRef<'_>) -> Option<&[u8]> {
    value.as_bytes().ok()
}

impl Rows {
    pub fn open(mut copy: PrivateCopy, limits: &Limits) -> Result<Self> {
        if copy.database_size < SMALLEST_PAGE {
            return Err(Error::truncated(SECTION, "it ends in its first page"));
        }
        let connection = Connection::open(copy.path()).map_err(damaged)?;
        let longest = i32::try_from(limits.largest_read()).unwrap_or(i32::MAX);
        connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, longest).map_err(damaged)?;
        let ask = |setting| {
            connection.execute_batch(setting)?;
            connection.query_row(IS_CACHE, [], |row| row.get::<_, bool>(0))
        };
        // The second setting makes SQLite open a file that has been cut short.
        let is_cache = ask("PRAGMA locking_mode = EXCLUSIVE").or_else(|error| {
            let error = damaged(error);
            copy.fault = Some(error.clone());
            ask("PRAGMA writable_schema = ON").ok().filter(|is_cache| *is_cache).ok_or(error)
        })?;
        if !is_cache {
            if connection.query_row(HAS_LOST_SCHEMA, [], |row| row.get(0)).unwrap_or(false) {
                copy.fault.get_or_insert(Error::invalid(SECTION, "its list of tables is lost"));
            }
            return Err(copy.fault.take().unwrap_or_else(|| {
                Error::skipped(
                    Skip::OutOfReach,
                    "an SQLite database that lacks the table of a cache",
                )
            }));
        }
        let page: i64 =
            connection.query_row("PRAGMA page_size", [], |row| row.get(0)).map_err(damaged)?;
        if !copy.database_size.is_multiple_of(page.unsigned_abs()) {
            copy.fault = Some(Error::truncated(SECTION, "it ends in the middle of a page"));
        }
        copy.hide();
        Ok(Self {
            connection,
            next: Some(i64::MIN),
            count: Some(0),
            bytes_left: copy.size,
            copy,
            limits: *limits,
        })
    }

    fn ask(&self, query: &str) -> Option<i64> {
        self.connection.query_row(query, [], |row| row.get(0)).ok()
    }

    /// Counts the rows whose entry is in the cache's folder.
    pub fn count_elsewhere(&self) -> i64 {
        self.ask("SELECT count(*) FROM files WHERE typeof(content) = 'null'").unwrap_or(0)
    }

    /// Reports rows that are missing. A page that has lost some looks sound, but the index still
    /// counts them.
    fn shortfall(&mut self) -> Option<Error> {
        let found = self.count.take()?;
        let known = self.ask("SELECT count(id) FROM files INDEXED BY sqlite_autoindex_files_1")?;
        let message =
            format_args!("expected as many rows as its index has, {known}, found {found}");
        (found < known).then(|| Error::invalid(SECTION, message))
    }

    /// The first row whose number is `from` or more.
    fn row(&self, from: i64) -> Result<Option<Row>> {
        let read = |row: &rusqlite::Row<'_>| {
            let number = row.get(0)?;
            let id = bytes(row.get_ref(1)?).unwrap_or_default().iter().take(LONGEST_ID);
            let id = String::from_iter(id.map(|byte| format!("{byte:02x}")));
            Ok(Row {
                number,
                id: if id.is_empty() { format!("row-{number}") } else { id },
                content: match row.get_ref(2)? {
                    ValueRef::Null => None,
                    // A number is no entry, but its row is still accounted for.
                    content => Some(bytes(content).unwrap_or_default().into()),
                },
            })
        };
        let query = self.connection.prepare_cached(NEXT_ROW);
        match query.and_then(|mut query| query.query_row([from], read).optional()) {
            Ok(Some(row)) if row.number < from => {
                Err(Error::invalid("", "the rows are out of order"))
            }
            Ok(row) => Ok(row),
            Err(error) if error.sqlite_error_code() == Some(ErrorCode::TooBig) => {
                Err(self.limits.too_large(""))
            }
            Err(error) => Err(Error::invalid("", error)),
        }
    }

    /// Finds the lowest number after `bad` from which rows can be read again, first by steps that
    /// double and then by halving.
    fn past_damage(&self, mut bad: i64) -> Option<i64> {
        let mut step = 1i64;
        let mut good = loop {
            let next = bad.checked_add(step)?;
            if self.row(next).is_ok() {
                break next;
            }
            bad = next;
            step = step.checked_mul(2)?;
        };
        while good - bad > 1 {
            let middle = bad.midpoint(good);
            if self.row(middle).is_ok() {
                good = middle;
            } else {
                bad = middle;
            }
        }
        Some(good)
    }
}

impl Iterator for Rows {
    type Item = Result<Member>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(from) = self.next.take() {
            let row = match self.row(from) {
                Ok(Some(row)) => row,
                Ok(None) => break,
                Err(error) => {
                    // The client numbers its rows from 1.
                    let from = from.max(0);
                    self.next = self.past_damage(from);
                    self.count = None;
                    self.copy.fault.take_if(|fault| fault.kind() == error.kind());
                    let message = format_args!("some rows from number {from} on are lost: {error}");
                    return Some(Err(Error::new(error.kind(), SECTION, message)));
                }
            };
            let size = row.content.as_ref().map_or(0, Vec::len) as u64;
            let Some(left) = self.bytes_left.checked_sub(size + 1) else {
                self.count = None;
                return Some(Err(Error::invalid(SECTION, "its rows hold more than its pages")));
            };
            self.bytes_left = left;
            self.count = self.count.map(|count| count + 1);
            self.next = row.number.checked_add(1);
            if let Some(content) = row.content {
                return Some(Ok(Member::of_bytes(row.id.into(), Ok(content.into()))));
            }
        }
        let shortfall = self.shortfall();
        self.copy.fault.take().or(shortfall).map(Err)
    }
}
