package extract

import (
	"testing"

	"unique-cli/internal/mimetype"
)

func TestHTMLPages(t *testing.T) {
	checkPages(t, []pagesCase{
		{mimetype.HTML, "<title>T</title><script>no()</script><p>a <b>bo</b>ld &amp;<p>b<table><tr><td>1<td>2", []Page{{0, "T\na bold &\nb\n1\t2"}}},
		{mimetype.HTML, "<meta charset=shift_jis><x-a>\x93\x8c\x8b\x9e</x-a><x-a>in&shy;side</x-a>", []Page{{0, "東京 inside"}}},
	})
}
