package cli

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func directoryOf(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	return dir
}

func TestALocalCountIsThatOfALineByLineMatcher(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	parts := []string{"Alpha", "Omega", "paid\n", "paid\npaid\n", "\n", " ", ". ", "é", "<|info|>x<|/info|>", strings.Repeat("z", 1500)}
	files := map[string]string{}
	for i := range 20 {
		text := "start"
		for range 30 + 10*i {
			text += parts[random.IntN(len(parts))]
		}
		files[fmt.Sprintf("%02d.txt", i)] = text + "end"
	}
	h := withPlatform(t)
	dir := directoryOf(t, files)
	for _, expression := range []string{"^paid$", "Alpha.*Omega", "^$", "^z", "z$", "^z{900}z{600}", `info\|>x`} {
		var want []string
		simple := regexp.MustCompile(expression)
		for i := range len(files) {
			name := fmt.Sprintf("%02d.txt", i)
			count := 0
			for line := range strings.SplitSeq(files[name], "\n") {
				if simple.MatchString(line) {
					count++
				}
			}
			want = append(want, fmt.Sprintf("/%s:%d", name, count))
		}
		require.Equal(t, want, h.lines("--local", dir, "grep", "-c", expression), expression)
	}
}

func TestALocalFilesOwnTextStaysText(t *testing.T) {
	long := strings.Repeat("a,b;", 3000)
	h := withPlatform(t)
	dir := directoryOf(t, map[string]string{
		"note.md":   "---\nclient: Wombat AG\n---\nThe lease ends.\n",
		"marks.txt": "a <|info|>quokka<|/info|> b\n",
		"long.txt":  long,
	})
	require.Equal(t, []string{"/note.md::client: Wombat AG"}, h.lines("--local", dir, "grep", "Wombat"))
	require.Equal(t, []string{long}, h.lines("--local", dir, "read", "long.txt"))
	stdout, _ := h.exits(0, "--local", dir, "search", "quokka")
	require.Contains(t, stdout, "<|info|>quokka<|/info|>")
}

func TestAFileReadInPartIsNotSaidToLackAMatch(t *testing.T) {
	const mail = "From: a@example.org\nContent-Type: multipart/mixed; boundary=b\n\n--b\n\nSee there.\n" +
		"--b\nContent-Type: application/zip\nContent-Disposition: attachment; filename=terms.zip\n\nPK\x03\x04 damaged\n--b--\n"
	dir := directoryOf(t, map[string]string{"offer.eml": mail, "other.txt": "nothing"})
	stdout, stderr := withPlatform(t).exits(exitPartial, "--local", dir, "grep", "-L", "penalty")
	require.Equal(t, "/other.txt\n", stdout)
	require.Contains(t, stderr, "terms.zip")
}
