package epub_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/text/mimetype"
)

const packageFile = `<package><manifest><item id="a" href="a%20a.xhtml"/><item id="b" href="b.xhtml"/>
<item id="s" href="s.css" media-type="text/css"/></manifest><spine><itemref idref="b"/><itemref idref="a"/><itemref idref="b"/></spine></package>`

func fileWith(t *testing.T, opf, encrypted string) string {
	t.Helper()
	return extracttest.Zipped(t, map[string]string{
		"META-INF/container.xml":  `<container><rootfile full-path="o/p.opf"/></container>`,
		"META-INF/encryption.xml": `<encryption><CipherReference URI="` + encrypted + `"/></encryption>`,
		"o/p.opf":                 opf,
		"o/s.css":                 ".old{text-decoration:line-through}",
		"o/font.otf":              "",
		"o/a a.xhtml":             `<html><title>a.xhtml</title><script/><p class="old">second</p></html>`,
		"o/b.xhtml":               `<html><title/><p>first</p></html>`,
	})
}

func TestEPUBFollowsItsSpine(t *testing.T) {
	extracttest.CheckMarkup(t, mimetype.Unknown, [][2]string{{fileWith(t, packageFile, "o/font.otf"), "first\n[struck: second]"}})
}

func TestEPUBWithDRMSaysSo(t *testing.T) {
	_, err := extracttest.Read(t, mimetype.Unknown, fileWith(t, packageFile, "o/b.xhtml"))
	assert.ErrorContains(t, err, "DRM")
}

func FuzzEPUB(f *testing.F) {
	extracttest.Fuzz(f, mimetype.Unknown, func(t *testing.T, opf string) string { return fileWith(t, opf, "") }, packageFile)
}
