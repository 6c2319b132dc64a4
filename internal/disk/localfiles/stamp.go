package localfiles

import (
	"io/fs"
	"time"
)

// How far apart two writes must be to get different times.
const (
	// fineTick covers the clock that Linux and Windows stamp files with.
	fineTick = 20 * time.Millisecond
	// coarseTick covers FAT, and the network drives that keep whole seconds.
	coarseTick = 2 * time.Second
)

// Stamp is what a directory listing says about a file. Writing to the file changes it.
type Stamp struct {
	Size     int64 `json:"size"`
	Modified int64 `json:"modified"`
	Changed  int64 `json:"changed"`
}

// StampOf takes the stamp from a listing.
func StampOf(info fs.FileInfo) Stamp {
	return Stamp{Size: info.Size(), Modified: info.ModTime().UnixNano(), Changed: ChangeTime(info)}
}

// SettledAt reports that any write after this moment will give the file another stamp.
// That is not so just after a write, while the disk's clock still shows the same time.
func (s Stamp) SettledAt(moment time.Time) bool {
	tick := fineTick
	if s.Modified%int64(time.Second) == 0 {
		tick = coarseTick
	}
	return moment.Sub(time.Unix(0, s.Modified)).Abs() > tick
}
