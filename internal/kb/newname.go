package kb

import (
	"fmt"
	"unicode/utf8"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
)

// CheckNewName refuses a typed name that cannot have been meant as one.
func CheckNewName(name string) error {
	switch {
	case name == "." || name == "..":
		return fmt.Errorf("%s stands for a folder, and cannot become a name", name)
	case target.LooksLikeResults(name):
		return fmt.Errorf("%s stands for a hit of the last search, and cannot become a name", name)
	}
	return CheckEncoding(name)
}

// CheckEncoding refuses a name that JSON would alter. Two such names could become one.
func CheckEncoding(name string) error {
	if !utf8.ValidString(name) {
		return fmt.Errorf("the name %q is not UTF-8, so the server cannot store it: rename it first", name)
	}
	return nil
}

// checkNoFileNamed keeps a new folder from taking the path of a file, as a disk would.
func (d Destinations) checkNoFileNamed(parent entry.Folder, name string) error {
	files, _ := d.Lookup.Files(parent) // a folder that cannot be listed may still take a subfolder
	if found := files.ShownAs(name); len(found) > 0 {
		return fmt.Errorf("%s is a file, so no folder can have that path", found[0].Path())
	}
	return nil
}
