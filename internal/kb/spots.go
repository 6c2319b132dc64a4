package kb

import (
	"context"
	"strconv"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/grep"
)

// Spot says where in its file a result was found, and what was looked for. The zero value is the file's start.
type Spot struct {
	// Hit is the passage that a search for Words found.
	Hit   *api.Hit
	Words string
	// Pattern is what grep found, first on Page. That is 0 if it is not known.
	Pattern *grep.Pattern
	Page    int
}

// RememberSpots is Remember for results that each have a place in their file.
func (k *KB) RememberSpots(fileIDs []string, spots []Spot) {
	k.Remember(fileIDs)
	k.spots = spots
}

// RememberHits is RememberSpots for a search.
func (k *KB) RememberHits(hits []api.Hit, words string) {
	ids := make([]string, len(hits))
	spots := make([]Spot, len(hits))
	for i, hit := range hits {
		ids[i] = hit.ID
		spots[i] = Spot{Hit: &hit, Words: words}
	}
	k.RememberSpots(ids, spots)
}

// SpotOf gives the spot of the first result in a file, among those that targets such as %2 name.
func (k *KB) SpotOf(ctx context.Context, fileID string, targets []string) Spot {
	for _, target := range targets {
		singles, _ := k.spread(ctx, target) // a bad range names no result
		for _, single := range singles {
			digits, marked := strings.CutPrefix(single, "%")
			number, _ := strconv.Atoi(digits)
			if marked && number >= 1 && number <= len(k.spots) && k.hits[number-1] == fileID {
				return k.spots[number-1]
			}
		}
	}
	return Spot{}
}
