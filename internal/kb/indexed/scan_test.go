package indexed

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/grep"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/testutil/apitest"
)

func start(t *testing.T) (*apitest.Server, *kb.KB) {
	server := apitest.Start()
	t.Cleanup(server.Close)
	return server, kb.New(api.New(server.Settings(), api.Options{FirstDelay: time.Millisecond}), kb.Options{})
}

// scanForAcme gives the paths of the files that match, and the number of files that were read.
func scanForAcme(t *testing.T, k *kb.KB, folder string, onMatch func()) (paths []string, read int) {
	pattern, err := grep.Compile("Acme", grep.Options{})
	require.NoError(t, err)
	draft, err := k.Catalog.Draft(t.Context(), selection.Of(target.Literal(folder)))
	require.NoError(t, err)
	var selected int
	require.NoError(t, Scan{
		Query:      GrepQuery{Pattern: pattern},
		Named:      func(result Grepped) bool { return result.Matched },
		AsTheyCome: onMatch != nil,
		Selected: func(files []entry.Entry, incomplete error) error {
			selected = len(files)
			return incomplete
		},
		Each: func(result Grepped) bool {
			read++
			if result.Matched {
				paths = append(paths, result.File.Path())
			}
			if result.Matched && onMatch != nil {
				onMatch()
			}
			return true
		},
	}.Run(t.Context(), k, draft))
	require.Equal(t, selected, read)
	return paths, read
}

// lag gives a file the stamps of another, as if it had just been moved from there.
func lag(file, from *apitest.File, keys ...string) {
	for _, key := range keys {
		file.Metadata[key] = from.Metadata[key]
	}
}

func TestAScanEqualsTheThoroughListingWhilePathsLag(t *testing.T) {
	for seed := range uint64(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 1))
			server, k := start(t)
			folders := []string{"/A", "/B", "/A/in"}
			for i := range random.IntN(30) {
				folders = append(folders, fmt.Sprintf("%s/d %d", folders[random.IntN(len(folders))], i))
			}
			for _, folder := range folders {
				server.AddFolder(folder)
			}
			server.Fill("/Elsewhere", random.IntN(2)*700)
			matchOneIn := 1 + random.IntN(3)*5
			matches := map[string]bool{}
			var files []*apitest.File
			for i := range 1 + random.IntN(200) {
				file := server.AddFile(fmt.Sprintf("%s/f%d.txt", folders[random.IntN(len(folders))], i%50), "")
				if random.IntN(matchOneIn) == 0 {
					file.Text = "Acme"
					matches[file.ID] = true
				}
				files = append(files, file)
			}
			for _, file := range files {
				from := files[random.IntN(len(files))]
				switch random.IntN(12) {
				case 0:
					lag(file, from, "folderIdPath")
				case 1:
					lag(file, from, "folderIdPath", "folderId")
				case 2:
					delete(file.Metadata, "folderIdPath")
				}
			}
			server.Shuffle()
			for _, folder := range []string{"/", "/A", "/A/in"} {
				thorough, err := k.Catalog.SelectByPath(t.Context(), selection.Of(target.Literal(folder)))
				require.NoError(t, err)
				var want []string
				for _, file := range thorough {
					if matches[file.ID()] {
						want = append(want, file.Path())
					}
				}
				got, read := scanForAcme(t, k, folder, nil)
				require.Equal(t, want, got, folder)
				require.Len(t, thorough, read, folder)
			}
		})
	}
}

func TestAScanAsksOnlyForWhatItNeeds(t *testing.T) {
	server, k := start(t)
	for i := range 100 {
		server.AddFile(fmt.Sprintf("/A/%d/deep/file.txt", i), "")
	}
	moved := server.AddFile("/A/7/deep/moved.txt", "")
	moved.Text = "Acme"
	paths, _ := scanForAcme(t, k, "/", nil)
	require.Equal(t, []string{"/A/7/deep/moved.txt"}, paths)
	require.Len(t, server.Requests("GET /folder"), 3)

	lag(moved, server.AddFile("/B/other.txt", ""), "folderIdPath", "folderId")
	paths, _ = scanForAcme(t, k, "/A", nil)
	require.Equal(t, []string{"/A/7/deep/moved.txt"}, paths)
	require.Less(t, len(server.Requests("POST /content/infos")), 10)
	require.Len(t, server.Requests("GET /folder/infos"), 201, "each folder is listed once")
}

func TestAMatchIsShownWhileFoldersAreStillListed(t *testing.T) {
	server, k := start(t)
	inside := server.AddFile("/A/sub/inside.txt", "")
	inside.Text = "Acme"
	movedOut := server.AddFile("/B/moved out.txt", "")
	movedOut.Text = "Acme"
	lag(movedOut, inside, "folderIdPath")
	shown := make(chan struct{})
	server.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		if r.Route == "GET /folder/infos" && strings.Contains(r.Query, inside.OwnerID) {
			<-shown
		}
		return false
	})
	paths, _ := scanForAcme(t, k, "/A", sync.OnceFunc(func() { close(shown) }))
	require.Equal(t, []string{"/A/sub/inside.txt"}, paths)
}
