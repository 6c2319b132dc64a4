package shell

import (
	"strings"
	"testing"
	"testing/iotest"

	"github.com/chzyer/readline"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type writeCounter struct{ writes int }

func (c *writeCounter) Write(p []byte) (int, error) {
	c.writes++
	return len(p), nil
}

// edit gives an editor its input byte by byte, as a terminal does, and counts the writes to the screen.
func edit(t *testing.T, input string, history ...string) (line string, writes int, err error) {
	t.Helper()
	screen := &writeCounter{}
	e, err := newEditor(iotest.OneByteReader(strings.NewReader(input)), screen, func() (int, int) { return 80, 24 })
	require.NoError(t, err)
	e.readline.Config.FuncMakeRaw = func() error { return nil }
	e.readline.Config.FuncExitRaw = func() error { return nil }
	for _, old := range history {
		require.NoError(t, e.readline.SaveHistory(old))
	}
	line, err = e.readLine(t.Context(), "> ", nil)
	return line, screen.writes, err
}

func TestAPasteIsNotDrawnForEachCharacter(t *testing.T) {
	text := strings.Repeat("größe 報告 ", 500)
	for name, pasted := range map[string]string{"marked": pasteStart + text + pasteEnd, "unmarked": text} {
		line, writes, err := edit(t, "ab\x1bOD"+pasted+"\x02!\r")
		require.NoError(t, err, name)
		assert.Equal(t, "a"+strings.TrimSuffix(text, " ")+"! b", line, name)
		assert.Less(t, writes, 500, name)

		_, _, err = edit(t, pasted+"\x03")
		require.ErrorIs(t, err, readline.ErrInterrupt, name)
	}
}

func TestAPasteGoesIntoASearchOfTheHistory(t *testing.T) {
	for _, pasted := range []string{pasteStart + "budget" + pasteEnd, "budget"} {
		line, _, err := edit(t, "\x12"+pasted+"\r", "search budget", "ls but")
		require.NoError(t, err)
		assert.Equal(t, "search budget", line)
	}
}

func TestAPastedQuoteSpansLinesUntilItCloses(t *testing.T) {
	assert.Equal(t, `search "a it's b"⏎ls`, fold("search \"a\nit's\nb\"\nls"))
}
