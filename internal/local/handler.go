package local

import (
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
)

// BasePath is where the platform's gateway has the API. The routes also answer
// under /public and at the root.
const BasePath = "/public/chat-gen2"

// ErrReadOnly refuses a change to a mirrored directory.
var ErrReadOnly = errors.New("--local is read-only: change the files in the directory itself, or use --demo or 'serve --data DIR'")

// refusal is an error with a status for the client.
type refusal struct {
	status  int
	message string
}

func (r *refusal) Error() string { return r.message }

func refuse(status int, format string, args ...any) error {
	return &refusal{status: status, message: fmt.Sprintf(format, args...)}
}

func badRequest(format string, args ...any) error {
	return refuse(http.StatusBadRequest, format, args...)
}

func notFound(what, name string) error {
	return refuse(http.StatusNotFound, "%s not found: %s", what, name)
}

func unsupported(what string) error {
	return refuse(http.StatusNotImplemented, "the embedded knowledge base has no %s", what)
}

// Handler serves the store. It requires the key, unless that is "".
func (s *Store) Handler(key string) http.Handler {
	mux := http.NewServeMux()
	read := func(pattern string, h http.HandlerFunc) { mux.Handle(pattern, authenticated(key, h)) }
	write := func(pattern string, h http.HandlerFunc) {
		if s.mirrored != "" {
			h = failing(refuse(http.StatusMethodNotAllowed, "%v", ErrReadOnly))
		}
		read(pattern, h)
	}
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
	write("PATCH /content/{id}", reply(ok, s.updateFile))
	write("DELETE /content/{id}", reply(ok, s.deleteFile))
	write("POST /content/upsert", reply(created, s.upsert))
	write("POST /content/versions/{id}/restore", reply(created, s.restoreVersion))
	mux.Handle("PUT /blob", reply(created, s.receiveBlob)) // its address is its permission

	read("POST /search/search", reply(ok, s.search))

	read("GET /messages", reply(ok, s.listMessages))
	read("GET /messages/{id}", reply(ok, s.getMessage))
	write("POST /messages", reply(created, s.createMessage))
	write("PATCH /messages/{id}", reply(ok, s.editMessage))
	write("DELETE /messages/{id}", reply(ok, s.deleteMessage))

	for _, pattern := range []string{"/openai/", "/search/search-string", "/integrated/"} {
		read(pattern, failing(unsupported("language model: this needs a Unique server")))
	}
	for _, pattern := range []string{"PATCH /folder/add-access", "PATCH /folder/remove-access"} {
		read(pattern, failing(unsupported("access rights")))
	}
	read("/", func(w http.ResponseWriter, r *http.Request) {
		writeError(w, refuse(http.StatusNotFound, "the embedded knowledge base has no route %s %s", r.Method, r.URL.Path))
	})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		prefix := ""
		for _, base := range []string{"/public", BasePath} {
			if strings.HasPrefix(r.URL.Path, base+"/") {
				prefix = base
			}
		}
		http.StripPrefix(prefix, mux).ServeHTTP(w, r)
	})
}

func authenticated(key string, next http.HandlerFunc) http.HandlerFunc {
	wanted := sha256.Sum256([]byte("Bearer " + key))
	return func(w http.ResponseWriter, r *http.Request) {
		given := sha256.Sum256([]byte(r.Header.Get("Authorization")))
		switch {
		case key != "" && subtle.ConstantTimeCompare(given[:], wanted[:]) != 1:
			writeError(w, refuse(http.StatusUnauthorized, "the API key is missing or wrong"))
		case r.Header.Get("X-User-Id") == "" || r.Header.Get("X-Company-Id") == "":
			writeError(w, refuse(http.StatusUnauthorized, "the headers x-user-id and x-company-id are required"))
		default:
			next(w, r)
		}
	}
}

func reply[T any](status int, answer func(*http.Request) (T, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if body, err := answer(r); err != nil {
			writeError(w, err)
		} else {
			writeJSON(w, status, body)
		}
	}
}

func failing(err error) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { writeError(w, err) }
}

func writeError(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	if refused, ok := errors.AsType[*refusal](err); ok {
		status = refused.status
	}
	writeJSON(w, status, struct {
		Status  int    `json:"statusCode"`
		Message string `json:"message"`
		Error   string `json:"error"`
	}{status, err.Error(), http.StatusText(status)})
}

func writeJSON[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // the client has gone
}

type list[T any] struct {
	Object string `json:"object"`
	Data   []T    `json:"data"`
	Total  *int   `json:"totalCount,omitempty"`
}

func listOf[T any](items []T) list[T] { return list[T]{Object: "list", Data: append([]T{}, items...)} }

// nullable is text that the platform sends as null when it is empty.
type nullable string

func (n nullable) MarshalJSON() ([]byte, error) {
	if n == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(n))
}

// Ids for a client of this knowledge base. It has one company, and takes any user.
const (
	CompanyID = "company_local"
	UserID    = "user_local"
	AppID     = "app_local"
)

func origin(r *http.Request) string { return cmp.Or(r.URL.Scheme, "http") + "://" + r.Host + BasePath }
