package localfiles

import "github.com/moby/sys/mountinfo"

// MountPoints holds the paths at which something is mounted. It is empty where the system has no such table,
// as on Windows, whose mounted folders are links to a scan.
func MountPoints() map[string]bool {
	points := map[string]bool{}
	mounts, _ := mountinfo.GetMounts(nil)
	for _, mount := range mounts {
		// An automount's placeholder stays when the drive goes.
		if mount.FSType != "autofs" {
			points[mount.Mountpoint] = true
		}
	}
	return points
}
