package catalog

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestWhatBecomesOfACachedSnapshot(t *testing.T) {
	const young, old = time.Minute, time.Hour
	usual := Freshness{MaxAge: 10 * time.Minute}
	prompt := Freshness{MaxAge: 10 * time.Minute, Behind: true}
	offline := Freshness{MaxAge: 10 * time.Minute, Offline: true}
	for name, c := range map[string]struct {
		state state
		fresh Freshness
		want  decision
	}{
		"young":                         {state{age: young}, usual, use},
		"old":                           {state{age: old}, usual, crawl},
		"from the future":               {state{age: -young}, prompt, crawl},
		"with --refresh":                {state{age: young}, Freshness{Behind: true}, crawl},
		"after our own write":           {state{age: young, isTouched: true}, usual, revise},
		"after a change it cannot take": {state{age: young, isStale: true}, prompt, crawl},
		"without some names":            {state{age: young, lacksNames: true}, usual, revise},
		"without the empty folders":     {state{age: young}, Freshness{MaxAge: old, AllFolders: true}, crawl},
		"with the empty folders":        {state{age: young, hasAllFolders: true}, Freshness{MaxAge: old, AllFolders: true}, use},
		"by paths, for a full list":     {state{age: young, mayLackMoved: true}, usual, crawl},
		"by paths, for a summary":       {state{age: young, mayLackMoved: true}, Freshness{MaxAge: old, Levels: 1}, use},
		"old, at the prompt":            {state{age: old}, prompt, useAndRefresh},
		"old and written to":            {state{age: old, isTouched: true}, prompt, reviseAndRefresh},
		"old and without some names":    {state{age: old, lacksNames: true}, prompt, crawl},
		"old, after a failed refresh":   {state{age: old, refreshFailed: true}, prompt, crawl},
		"offline, however it is":        {state{age: old, isStale: true, isTouched: true}, offline, use},
		"offline, without some names":   {state{age: young, lacksNames: true}, offline, crawl},
	} {
		assert.Equal(t, c.want, decide(c.state, c.fresh), name)
	}
}
