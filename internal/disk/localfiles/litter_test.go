package localfiles

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestLitterIsHiddenAndPeoplesNamesAreNot(t *testing.T) {
	for _, name := range []string{"$Recycle.Bin", "RECYCLER", "System Volume Information", "#Recycle", "~snapshot", "@eaDir", "@Recently-Snapshot", "~WRL0001.TMP"} {
		assert.True(t, IsHidden(name), name)
	}
	for _, name := range []string{"Recycler", "recycle", "snapshot", "#1 client", "@home", "~draft.docx", "notes.tmp", "$100.txt", "lost+found"} {
		assert.False(t, IsHidden(name), name)
	}
}
