package scope

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/apitest"
)

// In a scope, $name stands for the id of the file or folder of that name.
const (
	inWork    = `{"path":["folderIdPath"],"operator":"contains","value":"$Work"}`
	notSecret = `{"path":["folderIdPath"],"operator":"notContains","value":"$Secret"}`
	isPublic  = `{"path":["class"],"operator":"equals","value":"public"}`

	workFolder        = `{"scopeIds":["$Work"]}`
	workWithoutSecret = `{"metaDataFilter":{"and":[` + inWork + `,` + notSecret + `]}}`
	publicWork        = `{"metaDataFilter":{"and":[` + inWork + `,` + isPublic + `]}}`
	allButSecret      = `{"metaDataFilter":` + notSecret + `}`
	allPublic         = `{"metaDataFilter":` + isPublic + `}`
)

// guarded is a Guard in front of a small knowledge base.
type guarded struct {
	*Guard
	platform *apitest.Server
	ids      map[string]string
}

func newGuarded(t *testing.T, scopeFile string) guarded {
	t.Helper()
	server := apitest.Start()
	t.Cleanup(server.Close)
	g := guarded{platform: server, ids: map[string]string{}}
	for _, folder := range []string{"/Top", "/Top/Work", "/Top/Work/Sub", "/Top/Work/Deals", "/Top/Work/Deals/Secret", "/Top/Work/Deals/Secret/Unseen", "/Other"} {
		g.ids[path.Base(folder)] = server.AddFolder(folder).ID
	}
	for file, class := range map[string]string{
		"/Top/Work/plan": "public", "/Top/Work/salaries": "private", "/Top/Work/Sub/notes": "public", "/Top/Work/Deals/Secret/bid": "private",
		"/Top/Work/Deals/Secret/Unseen/buried": "private", "/Other/menu": "public",
	} {
		g.ids[path.Base(file)] = server.AddFile(file, `{"class":"`+class+`"}`).ID
	}
	server.AddFolder("/Top/Work/Deals/Secret/Unseen").Hidden = true
	// This file has been moved out, and its folderIdPath still lags.
	moved := server.AddFile("/Top/Work/moved", `{"class":"private"}`)
	moved.OwnerID = g.ids["Other"]
	g.ids["moved"] = moved.ID

	var fields map[string]json.RawMessage
	require.NoError(t, json.Unmarshal([]byte(os.Expand(scopeFile, func(name string) string { return g.ids[name] })), &fields))
	scope, err := parse(fields)
	require.NoError(t, err)
	g.Guard = NewGuard(api.New(server.Settings(), api.Options{FirstDelay: 1}), scope)
	return g
}

func TestWhichFilesAreInside(t *testing.T) {
	for name, c := range map[string]struct{ scope, inside string }{
		"a folder":                 {workFolder, "plan salaries notes bid"},
		"a folder without another": {workWithoutSecret, "plan salaries notes"},
		"a folder and metadata":    {publicWork, "plan notes"},
		"metadata alone":           {allPublic, "plan notes menu"},
		"named files":              {`{"metaDataFilter":{"path":["contentId"],"operator":"in","value":["$bid","$buried"]}}`, "bid buried"},
		"an unseen folder":         {`{"scopeIds":["$Unseen"]}`, "buried"},
		// Nothing shows that the unseen folder is not below the forbidden one.
		"all but a folder": {allButSecret, "plan salaries notes menu moved"},
	} {
		t.Run(name, func(t *testing.T) {
			g := newGuarded(t, c.scope)
			var inside []string
			for name := range strings.FieldsSeq(c.inside) {
				inside = append(inside, g.ids[name])
			}

			var found, listed, searched []string
			for name, id := range g.ids {
				if strings.HasPrefix(id, api.FolderPrefix) {
					files, err := g.Files(t.Context(), api.FileQuery{ParentID: id})
					require.NoError(t, err, name)
					for _, file := range files {
						listed = append(listed, file.ID)
					}
				} else if _, err := g.FileByID(t.Context(), id); !IsDenied(err) {
					require.NoError(t, err, name)
					found = append(found, id)
				}
			}
			assert.ElementsMatch(t, inside, found, "by id")
			assert.ElementsMatch(t, inside, listed, "in listings")

			g.Forget()
			hits, err := g.Search(t.Context(), api.SearchQuery{Text: "", Type: "COMBINED", Limit: 100})
			require.NoError(t, err)
			for _, hit := range hits {
				searched = append(searched, hit.ID)
			}
			assert.ElementsMatch(t, inside, searched, "in a search")
		})
	}
}

func TestWhichFoldersShow(t *testing.T) {
	for scope, want := range map[string]string{
		workFolder:              "Top Work Sub Deals Secret",
		workWithoutSecret:       "Top Work Sub Deals",
		allPublic:               "Top Work Sub Other",
		`{"scopeIds":["$Sub"]}`: "Top Work Sub",
	} {
		g := newGuarded(t, scope)
		var found, listed []string
		for _, name := range []string{"Top", "Work", "Sub", "Deals", "Secret", "Other"} {
			if _, err := g.FolderByID(t.Context(), g.ids[name]); !IsDenied(err) {
				require.NoError(t, err)
				found = append(found, name)
			}
		}
		for _, parent := range []string{"", g.ids["Top"], g.ids["Work"], g.ids["Deals"]} {
			folders, err := g.Folders(t.Context(), parent)
			require.NoError(t, err)
			for _, folder := range folders {
				listed = append(listed, folder.Name)
			}
		}
		assert.ElementsMatch(t, strings.Fields(want), found, scope)
		assert.ElementsMatch(t, strings.Fields(want), listed, scope)
	}
}

// do makes a request such as "move plan Other".
func (g guarded) do(ctx context.Context, request string) (err error) {
	words := strings.Fields(request)
	id, last := g.ids[words[1]], words[len(words)-1]
	discard := func(io.Reader) error { return nil }
	switch words[0] {
	case "read":
		_, err = g.IndexedText(ctx, id)
	case "download":
		err = g.Download(ctx, &api.File{ID: id}, discard)
	case "download-large":
		err = g.DownloadAnySize(ctx, &api.File{ID: id}, discard)
	case "versions":
		_, _, err = g.Versions(ctx, id, 0, 1)
	case "rename":
		err = g.UpdateFile(ctx, id, api.FileUpdate{Title: last})
	case "move":
		err = g.UpdateFile(ctx, id, api.FileUpdate{OwnerID: g.ids[last]})
	case "delete":
		err = g.DeleteFile(ctx, id)
	case "reingest":
		err = g.Reingest(ctx, id)
	case "restore":
		_, err = g.RestoreVersion(ctx, "cver_1")
	case "upload":
		_, err = g.Upload(ctx, api.Upload{FolderID: id, Key: last, Open: func() io.Reader { return strings.NewReader("") }})
	case "mkdir":
		_, err = g.CreateFolder(ctx, id, []string{"New"})
	case "rmdir":
		err = g.DeleteFolder(ctx, id, true)
	case "mvdir":
		parent := api.Value(`"` + g.ids[last] + `"`)
		if last == "/" {
			parent = "null"
		}
		_, err = g.UpdateFolder(ctx, id, api.FolderUpdate{ParentID: parent})
	default:
		panic("unknown request: " + request)
	}
	return err
}

// passedOn counts the requests other than the look-ups with which the Guard judges.
func (g guarded) passedOn() int {
	return len(g.platform.Requests("")) - len(g.platform.Requests("GET /folder/info")) - len(g.platform.Requests("POST /content/info"))
}

func TestWhichRequestsReachTheServer(t *testing.T) {
	type requests = []string
	for name, c := range map[string]struct {
		scope, chatFile string
		allowed, denied requests
	}{
		"reading": {
			workFolder, "",
			requests{"read plan", "download plan", "download-large plan", "versions plan"},
			requests{"read menu", "download menu", "download-large menu", "versions menu", "read moved"},
		},
		"changing a file": {
			workFolder, "",
			requests{"rename plan new", "delete notes", "reingest plan"},
			requests{"rename menu new", "delete menu", "delete moved", "reingest menu", "restore plan"},
		},
		"moving a file": {
			workWithoutSecret, "",
			requests{"move plan Sub"},
			requests{"move plan Other", "move plan Top", "move plan Secret", "move plan Unseen", "move menu Work", "move bid Work"},
		},
		"adding": {
			workWithoutSecret, "",
			requests{"upload Work new", "upload Sub notes", "mkdir Deals"},
			requests{"upload Top new", "upload Secret new", "mkdir /", "mkdir Top", "mkdir Other", "mkdir Secret"},
		},
		"changing a folder": {
			workFolder, "",
			requests{"rmdir Deals", "mvdir Sub Deals"},
			requests{"rmdir Top", "rmdir Other", "mvdir Sub Other", "mvdir Sub Top", "mvdir Sub /", "mvdir Other Work"},
		},
		"a folder above a forbidden one": {
			workWithoutSecret, "",
			requests{"rmdir Sub"},
			requests{"rmdir Deals", "rmdir Secret", "mvdir Deals Sub"},
		},
		"a folder with a file that is outside": {
			publicWork, "",
			requests{"rmdir Sub", "upload Work plan"},
			requests{"rmdir Work", "rmdir Deals", "upload Work salaries", "upload Work SALARIES"},
		},
		"a file of the chat":           {workFolder, "menu", requests{"read menu", "download menu"}, requests{"delete menu", "move menu Work"}},
		"one that is also in a folder": {workFolder, "plan", requests{"read plan"}, requests{"delete plan", "rename plan new", "reingest plan"}},
	} {
		t.Run(name, func(t *testing.T) {
			g := newGuarded(t, c.scope)
			if c.chatFile != "" {
				g.scope.uploads = []string{g.ids[c.chatFile]}
			}
			for _, request := range c.denied {
				g.Forget()
				assert.True(t, IsDenied(g.do(t.Context(), request)), request)
			}
			assert.Zero(t, g.passedOn())
			for _, request := range c.allowed {
				g.Forget()
				before := g.passedOn()
				assert.False(t, IsDenied(g.do(t.Context(), request)), request)
				assert.Greater(t, g.passedOn(), before, request)
			}
		})
	}
}

func TestWhatCannotBeCheckedIsDenied(t *testing.T) {
	g := newGuarded(t, publicWork)
	g.platform.Before(func(w http.ResponseWriter, r apitest.Request) bool {
		return r.Route == "GET /folder/info" && apitest.Answer(w, http.StatusNotImplemented, "")
	})
	for _, request := range []string{"read plan", "delete plan", "upload Work new", "mkdir Work", "rmdir Sub"} {
		var denied *DeniedError
		require.ErrorAs(t, g.do(t.Context(), request), &denied, request)
		assert.True(t, denied.Unchecked, request)
	}
	assert.Zero(t, g.passedOn())
	_, err := g.Files(t.Context(), api.FileQuery{ParentID: g.ids["Work"]})
	assert.True(t, IsDenied(err), "a listing must fail, and not come back shorter")
}
