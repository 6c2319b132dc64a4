package textfile

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// Encoding finds a code page by its name, such as windows-1251 or shift_jis, or by its number. It gives nil for "".
func Encoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	number := strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(name), "cp"), "ibm")
	if dos := map[string]encoding.Encoding{"437": charmap.CodePage437, "850": charmap.CodePage850, "852": charmap.CodePage852}[number]; dos != nil {
		return dos, nil
	}
	asian := map[string]string{"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5"}[number]
	for _, label := range []string{name, asian, "windows-" + number, "cp" + number} {
		if found, err := htmlindex.Get(label); err == nil && found != encoding.Replacement {
			return found, nil
		}
	}
	return nil, fmt.Errorf("unknown encoding %.40q: use a name such as windows-1252, windows-1251, iso-8859-2, shift_jis or gbk", name)
}
