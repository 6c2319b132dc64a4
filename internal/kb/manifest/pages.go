package manifest

import (
	"context"
	"encoding/json"
)

// WholeFile is the page of a citation that names none.
const WholeFile = 0

// Citation is one page of a file that an agent has read.
type Citation struct {
	Number    int    `json:"sourceNumber"`
	ContentID string `json:"contentId"`
	Filename  string `json:"filename"`
	Page      int    `json:"page"`
	Method    string `json:"readMethod"`
}

// Declared is a citation as the manifest holds it.
type Declared struct {
	Citation
	// Repeated is set if it was there before.
	Repeated bool `json:"alreadyDeclared"`
}

// AddPages records a citation of each page of a file, which must be distinct.
// A page that was cited before keeps its number and its method.
func (m Manifests) AddPages(ctx context.Context, file Citation, pages []int) (declared []Declared, err error) {
	highest := 0
	byPage := map[int]Citation{}
	visit := func(object []byte) {
		var earlier Citation
		err := json.Unmarshal(object, &earlier)
		// A number stays taken even if another field of its entry has the wrong type.
		highest = max(highest, earlier.Number)
		if err == nil && earlier.ContentID == file.ContentID && earlier.Number > 0 {
			byPage[earlier.Page] = earlier
		}
	}
	err = extend(ctx, m, "file-refs", visit, func() (added []Citation) {
		for _, page := range pages {
			citation := file
			citation.Page = page
			earlier, repeated := byPage[page]
			if repeated {
				citation.Number = earlier.Number
				citation.Method = earlier.Method
			} else {
				highest++
				citation.Number = highest
				added = append(added, citation)
			}
			declared = append(declared, Declared{citation, repeated})
		}
		return added
	})
	return declared, err
}
