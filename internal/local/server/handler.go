// Package server answers the routes of the Unique API from a local.Store, to this process or to other
// programs. It passes the routes that need a language model on to an OpenAI-compatible server.
package server

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/json"
	"net/http"
	"strings"

	"unique-cli/internal/local"
)

// BasePath is where the platform's gateway has the API. The routes also answer
// under /public and at the root.
const BasePath = "/public/chat-gen2"

// route answers a request, or returns an error before it has written anything.
type route func(http.ResponseWriter, *http.Request) error

// gateway is what stands between a client and the routes.
type gateway struct {
	// key is required of every client, unless it is "".
	key string
	// signingKey signs download addresses. No client knows it, and it ends with the process.
	signingKey string
	// apiBase is the address at which clients reach the API. Without one, each request's own host is used.
	apiBase string
	// prepare runs before each request that has passed the check of the key.
	prepare func(context.Context) error
	// reword gives what a client is told of an error.
	reword func(error) error
}

// routes answer requests from a store, and from a language model if there is one.
type routes struct {
	store *local.Store
	model ModelOptions
}

// InProcess serves a store to this process. It asks for no key, and passes every error on whole.
func InProcess(store *local.Store, model ModelOptions) http.Handler {
	s := routes{store: store, model: model}
	return s.handler(gateway{
		prepare: func(context.Context) error { return nil },
		reword:  func(err error) error { return err },
	})
}

func (s routes) handler(g gateway) http.Handler {
	g.signingKey = rand.Text()
	mux := http.NewServeMux()
	read := func(pattern string, next route) { mux.Handle(pattern, g.serve(g.guard(next))) }
	write := func(pattern string, next route) {
		if s.store.ReadOnly() {
			next = failing(local.Refuse(http.StatusMethodNotAllowed, "%v", local.ErrReadOnly))
		}
		read(pattern, next)
	}
	upsert := func(r *http.Request) (upsertReply, error) { return s.upsert(r, g.baseFor(r)) }
	const ok, created = http.StatusOK, http.StatusCreated
	read("GET /folder/info", reply(ok, s.folderInfo))
	read("GET /folder/infos", reply(ok, s.folderInfos))
	read("GET /folder/{id}/path", reply(ok, s.folderPath))
	write("POST /folder", reply(created, s.createFolders))
	write("PATCH /folder/ingestion-config", reply(ok, s.configureFolder))
	write("PATCH /folder/{id}", reply(ok, s.updateFolder))
	write("DELETE /folder/{id}", reply(ok, s.deleteFolder))

	read("POST /content/infos", reply(ok, s.fileInfos))
	read("POST /content/info", reply(ok, s.fileInfo))
	read("POST /content/search", reply(ok, s.indexedFiles))
	read("GET /content/{id}/file", s.download)
	read("GET /content/{id}/versions", reply(ok, s.versions))
	read("GET /content/versions/{id}/download-url", reply(ok, func(r *http.Request) (versionAddress, error) { return s.versionAddress(r, g) }))
	write("PATCH /content/{id}", reply(ok, s.updateFile))
	write("PATCH /content/{id}/ingestion-state", reply(ok, s.reingest))
	write("DELETE /content/{id}", reply(ok, s.deleteFile))
	write("POST /content/upsert", reply(created, upsert))
	write("POST /content/versions/{id}/restore", reply(created, s.restoreVersion))
	mux.Handle("PUT /blob", g.serve(reply(created, s.receiveBlob))) // the token in its address stands in for the key
	mux.Handle("GET /blob", g.serve(func(w http.ResponseWriter, r *http.Request) error { return s.downloadVersion(w, r, g) }))

	read("POST /search/search", reply(ok, s.search))

	read("GET /messages", reply(ok, s.listMessages))
	read("GET /messages/{id}", reply(ok, s.getMessage))
	write("POST /messages", reply(created, s.createMessage))
	write("PATCH /messages/{id}", reply(ok, s.editMessage))
	write("DELETE /messages/{id}", reply(ok, s.deleteMessage))

	read("GET /openai/models", reply(ok, s.listModels))
	read("POST /openai/chat/completions", reply(ok, s.chatCompletion))
	read("POST /search/search-string", reply(ok, s.searchString))
	read("POST /integrated/chat/stream-completions", reply(ok, s.streamCompletion))
	for _, pattern := range []string{"/openai/", "/search/search-string", "/integrated/"} {
		read(pattern, failing(unsupported("language model for this route: it needs a Unique server")))
	}
	for _, pattern := range []string{"PATCH /folder/add-access", "PATCH /folder/remove-access"} {
		read(pattern, failing(unsupported("access rights")))
	}
	read("/", func(_ http.ResponseWriter, r *http.Request) error {
		return local.Refuse(http.StatusNotFound, "the embedded knowledge base has no route %s %s", r.Method, r.URL.Path)
	})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		prefix := ""
		for _, base := range []string{"/public", BasePath} {
			if strings.HasPrefix(r.URL.EscapedPath(), base+"/") {
				prefix = base
			}
		}
		http.StripPrefix(prefix, mux).ServeHTTP(w, r)
	})
}

func (g gateway) serve(next route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if err := next(w, r); err != nil {
			writeError(w, g.reword(err))
		}
	}
}

// guard checks the credentials before any work is done for a request.
func (g gateway) guard(next route) route {
	return func(w http.ResponseWriter, r *http.Request) error {
		if g.key != "" && !sameSecret(r.Header.Get("Authorization"), "Bearer "+g.key) {
			return local.Refuse(http.StatusUnauthorized, "the API key is missing or wrong")
		}
		if r.Header.Get("X-User-Id") == "" || r.Header.Get("X-Company-Id") == "" {
			return local.Refuse(http.StatusUnauthorized, "the headers x-user-id and x-company-id are required")
		}
		if err := g.prepare(r.Context()); err != nil {
			return err
		}
		return next(w, r)
	}
}

// sameSecret compares hashes, so that its time gives away neither the secret nor its length.
func sameSecret(given, wanted string) bool {
	givenHash := sha256.Sum256([]byte(given))
	wantedHash := sha256.Sum256([]byte(wanted))
	return subtle.ConstantTimeCompare(givenHash[:], wantedHash[:]) == 1
}

func (g gateway) baseFor(r *http.Request) string {
	if g.apiBase != "" {
		return g.apiBase
	}
	return cmp.Or(r.URL.Scheme, "http") + "://" + r.Host + BasePath
}

func reply[T any](status int, answer func(*http.Request) (T, error)) route {
	return func(w http.ResponseWriter, r *http.Request) error {
		body, err := answer(r)
		if err != nil {
			return err
		}
		writeJSON(w, status, body)
		return nil
	}
}

func failing(err error) route {
	return func(http.ResponseWriter, *http.Request) error { return err }
}

func writeJSON[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // it fails only if the client has gone
}

type list[T any] struct {
	Object string `json:"object"`
	Data   []T    `json:"data"`
	Total  *int   `json:"totalCount,omitempty"`
}

func listOf[T any](items []T) list[T] { return list[T]{Object: "list", Data: append([]T{}, items...)} }
