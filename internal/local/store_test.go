package local

import (
	"errors"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"unique-cli/internal/extract"
)

func closing(t *testing.T) func(*Store, error) *Store {
	return func(s *Store, err error) *Store {
		require.NoError(t, err)
		t.Cleanup(func() { _ = s.Close() })
		return s
	}
}

func found(t *testing.T, s *Store, words string) (names []string) {
	t.Helper()
	hits, _, err := s.Search(t.Context(), Query{Text: words, Take: 1000})
	require.NoError(t, err)
	for _, hit := range hits {
		names = append(names, hit.Key)
	}
	return names
}

func TestSplitLosesNoText(t *testing.T) {
	pieces := rapid.SliceOfN(rapid.SampledFrom([]string{"word. ", "\n\n", strings.Repeat("報", 900), strings.Repeat("x", 700)}), 0, 40)
	for seed := range 200 {
		text := strings.Join(pieces.Example(seed), "")
		chunks := split(text)
		if strings.TrimSpace(text) != "" {
			require.Equal(t, strings.TrimSuffix(text, "\n")+"\n", strings.Join(chunks, ""))
		}
		for _, chunk := range chunks {
			require.LessOrEqual(t, len(strings.TrimSpace(chunk)), chunkSize)
			require.Equal(t, strings.ToValidUTF8(chunk, ""), chunk)
		}
	}
}

func TestOnlyAPassingFaultIsTriedAgain(t *testing.T) {
	for err, transient := range map[error]bool{syscall.EACCES: true, extract.ErrWorkerStopped: true, errors.New("it is damaged"): false, extract.ErrUnsupported: false} {
		var result ingested
		result.fail(err)
		assert.Equal(t, transient, result.transient, err)
		assert.Equal(t, err.Error(), result.problem.Detail())
	}
}
