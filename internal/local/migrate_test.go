package local

import (
	"context"
	"database/sql"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnInterruptedMigrationLeavesVersion1(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("../../testdata/store-v1")))
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	_, err := Open(ctx, dir, Options{Progress: func(int, int) { interrupt() }})
	require.Error(t, err)

	db, err := sql.Open("sqlite", filepath.Join(dir, databaseName))
	require.NoError(t, err)
	var version, passages int
	require.NoError(t, db.QueryRow("PRAGMA user_version").Scan(&version))
	require.NoError(t, db.QueryRow("SELECT count(*) FROM chunk_words WHERE chunk_words MATCH 'second'").Scan(&passages))
	require.NoError(t, db.Close())
	assert.Equal(t, 1, version)
	assert.Equal(t, 1, passages, "the old index still answers")

	s := closing(t)(Open(t.Context(), dir, Options{}))
	assert.Equal(t, []string{"budget.txt"}, found(t, s, "second"))
}
