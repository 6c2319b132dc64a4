package apitest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"

	"unique-cli/internal/config"
	"unique-cli/internal/uql"
)

// The platform's limits on a listing.
const (
	defaultTake = 50
	maxTake     = 100
	maxSkip     = 10_000
)

// Request is what a client sent.
type Request struct {
	// Route is the method and the path, as in "POST /content/infos".
	Route  string
	Query  string
	Body   string
	Header http.Header
	// Gone is closed when the client gives up.
	Gone <-chan struct{}
}

// Hook sees a request first, and returns true if it has answered.
type Hook func(w http.ResponseWriter, r Request) bool

// Server serves a Platform, or another handler, on loopback and records the requests.
type Server struct {
	*Platform
	*httptest.Server

	mu       sync.Mutex
	hook     Hook
	requests []Request
	open     int
	mostOpen int
}

// Start serves an empty Platform.
func Start() *Server {
	platform := &Platform{}
	s := InFrontOf(platform)
	s.Platform = platform
	return s
}

// InFrontOf serves another handler, so that a test can watch and disturb it.
func InFrontOf(next http.Handler) *Server {
	s := &Server{}
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		request := Request{Route: r.Method + " " + r.URL.Path, Query: r.URL.RawQuery, Body: string(body), Header: r.Header, Gone: r.Context().Done()}
		s.mu.Lock()
		s.requests = append(s.requests, request)
		s.open++
		s.mostOpen = max(s.mostOpen, s.open)
		hook := s.hook
		s.mu.Unlock()
		defer func() {
			s.mu.Lock()
			s.open--
			s.mu.Unlock()
		}()
		if hook == nil || !hook(w, request) {
			next.ServeHTTP(w, r)
		}
	}))
	return s
}

// Settings point a client at the server.
func (s *Server) Settings() config.Settings {
	return config.Settings{Base: s.URL, UserID: "user", CompanyID: "company", AppID: "app", Key: "ukey_secret"}
}

// Before sets the hook.
func (s *Server) Before(hook Hook) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.hook = hook
}

// Requests lists the requests so far whose route starts with prefix.
func (s *Server) Requests(prefix string) []Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(s.requests), func(r Request) bool { return !strings.HasPrefix(r.Route, prefix) })
}

// MostOpen is the most requests that were in flight at once.
func (s *Server) MostOpen() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.mostOpen
}

// Answer writes a reply from a hook.
func Answer(w http.ResponseWriter, status int, body string) bool {
	w.WriteHeader(status)
	_, _ = io.WriteString(w, body)
	return true
}

// AnswerForEver writes a body until the client hangs up.
func AnswerForEver(w http.ResponseWriter) bool {
	block := bytes.Repeat([]byte("x"), 64<<10)
	for {
		if _, err := w.Write(block); err != nil {
			return true
		}
	}
}

type object = map[string]any

type requestBody struct {
	ParentID     string          `json:"parentId"`
	Filter       json.RawMessage `json:"metadataFilter"` // also matches a search's metaDataFilter
	Take         int             `json:"take"`
	Skip         int             `json:"skip"`
	ContentID    string          `json:"contentId"`
	SearchString string          `json:"searchString"`
	ScopeIDs     json.RawMessage `json:"scopeIds"`
	ContentIDs   []string        `json:"contentIds"`
	Limit        int             `json:"limit"`
	Where        struct {
		ID idTest `json:"id"`
	} `json:"where"`
}

func (p *Platform) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var body requestBody
	_ = json.NewDecoder(r.Body).Decode(&body)
	query := r.URL.Query()
	if r.Method == http.MethodGet {
		body.Take, _ = strconv.Atoi(query.Get("take"))
		body.Skip, _ = strconv.Atoi(query.Get("skip"))
	}
	var rule uql.Rule
	var err error
	if body.Filter != nil {
		rule, err = uql.Decode(body.Filter)
	}
	if err != nil || body.Take > maxTake || body.Skip > maxSkip || (body.ParentID != "" && body.Filter != nil) {
		Answer(w, http.StatusBadRequest, `{"statusCode":400,"message":["invalid request"]}`)
		return
	}
	p.mu.Lock()
	var reply any
	switch r.URL.Path {
	case "/folder/info":
		if folder := cmp.Or(p.byID[query.Get("scopeId")], p.byPath[query.Get("folderPath")]); folder != nil && !folder.Hidden {
			reply = folder
		}
	case "/folder/infos":
		if parent := p.byID[query.Get("parentId")]; parent == nil || !parent.Hidden {
			folders := slices.DeleteFunc(slices.Clone(p.children[query.Get("parentId")]), func(f *Folder) bool { return f.Hidden })
			reply = object{"folderInfos": window(folders, body), "totalCount": p.totalCount(len(folders))}
		}
	case "/content/infos":
		files := p.list(body, rule)
		reply = object{"contentInfos": window(files, body), "totalCount": p.totalCount(len(files))}
	case "/content/info":
		reply = object{"contentInfo": slices.DeleteFunc(append([]*File{}, p.files...), func(f *File) bool { return f.ID != body.ContentID })}
	case "/content/search":
		reply = p.indexed(body.Where.ID)
	case "/search/search":
		reply = object{"object": "list", "data": p.search(body, rule)}
	}
	p.mu.Unlock()
	if reply == nil {
		Answer(w, http.StatusNotFound, `{"statusCode":404,"message":"not found"}`)
		return
	}
	_ = json.NewEncoder(w).Encode(reply)
}

func window[T any](rows []T, body requestBody) []T {
	start := min(body.Skip, len(rows))
	return append([]T{}, rows[start:min(start+cmp.Or(body.Take, defaultTake), len(rows))]...)
}

func (p *Platform) list(body requestBody, rule uql.Rule) []*File {
	key := body.ParentID + rule.String()
	if files, ok := p.listings[key]; ok {
		return files
	}
	candidates := p.files
	// A million files take over a thousand queries by id. Each need only search the rows of the prefix before it.
	if prefix, _ := rule.Value.(string); rule.Op == uql.Contains && len(prefix) > len("cont_a") && rule.Path[0] == "contentId" {
		candidates = p.list(body, uql.Test("contentId", uql.Contains, prefix[:len(prefix)-1]))
	}
	var files []*File
	for _, f := range candidates {
		if (body.ParentID == "" || f.OwnerID == body.ParentID) && rule.Matches(uql.InMetadata(f.Metadata)) {
			files = append(files, f)
		}
	}
	if p.listings == nil {
		p.listings = map[string][]*File{}
	}
	p.listings[key] = files
	return files
}

func (p *Platform) search(body requestBody, rule uql.Rule) []object {
	hits := []object{}
	for _, f := range p.list(body, rule) {
		allowed := string(body.ScopeIDs) == "null" && (len(body.ContentIDs) == 0 || slices.Contains(body.ContentIDs, f.ID))
		if allowed && len(hits) < body.Limit && strings.Contains(f.Text, body.SearchString) {
			text := "<|document|>" + f.Key + "<|/document|>\n" + f.Text
			hits = append(hits, object{"id": f.ID, "chunkId": "chunk_" + f.ID, "key": f.Key + " : 5,6", "text": text, "startPage": 5, "endPage": 6})
		}
	}
	return hits
}
