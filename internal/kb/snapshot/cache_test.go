package snapshot

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The log was read for the snapshot that was listed. One that was revised earlier lacks more than that names.
func TestOpenRefusesAReplacementThatLacksMoreChanges(t *testing.T) {
	server, client := start(t)
	server.AddFile("/A/a.txt", "")
	for name, c := range map[string]struct {
		revisedLaterBy time.Duration
		want           error
	}{
		"revised earlier":     {-time.Minute, errNeedsCrawl},
		"revised at one time": {0, nil},
		"revised later":       {time.Minute, nil},
	} {
		t.Run(name, func(t *testing.T) {
			snap := crawl(t, client, Scope{})
			snap.Taken = time.Now().Add(-time.Hour)
			snap.Revised = snap.Taken.Add(10 * time.Minute)
			cache := cacheWith(t, snap)
			listed := onlyStored(t, cache)

			snap.Revised = snap.Revised.Add(c.revisedLaterBy)
			require.NoError(t, cache.Save(snap))
			_, err := listed.Open(Names)
			assert.ErrorIs(t, err, c.want)
		})
	}
}
