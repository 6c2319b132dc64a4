package scope

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"

	"unique-cli/internal/api"
	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

// Guard is a server as it looks from inside a scope: what is outside is not
// listed, and is denied when it is asked for. It is safe for concurrent use.
type Guard struct {
	// Chat needs no judging. The other routes are not embedded, so that a new one does not compile unjudged.
	api.Chat
	server api.Platform
	scope  *Scope

	mu    sync.Mutex
	facts *facts
}

// NewGuard makes no request yet.
func NewGuard(server api.Platform, scope *Scope) *Guard {
	return &Guard{Chat: server, server: server, scope: scope, facts: &facts{}}
}

// Forget drops what earlier commands have learnt, since files and folders may have moved.
func (g *Guard) Forget() {
	if g == nil {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.facts = &facts{}
}

func (g *Guard) known() *facts {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.facts
}

// DeniedError is a request for something outside the scope. It holds no name from outside.
type DeniedError struct {
	Reason, Inside string
	// Unchecked is set if a look-up failed, so that it may be inside after all.
	Unchecked bool
}

func (e *DeniedError) Error() string {
	return fmt.Sprintf("%s%s. The task's scope is %s", DeniedPrefix, e.Reason, e.Inside)
}

// DeniedPrefix starts every denial. Agents look for it.
const DeniedPrefix = "permission denied: "

// IsDenied reports a DeniedError.
func IsDenied(err error) bool {
	_, ok := errors.AsType[*DeniedError](err)
	return ok
}

// Deny makes the error for something that is outside.
func (g *Guard) Deny(ctx context.Context, format string, args ...any) error {
	return &DeniedError{Reason: fmt.Sprintf(format, args...), Inside: g.Describe(ctx)}
}

// denyUnchecked is for a look-up that failed. Refused credentials and Ctrl-C keep their own exit codes.
func (g *Guard) denyUnchecked(ctx context.Context, id string, err error) error {
	if ctx.Err() != nil || api.StatusOf(err) == http.StatusUnauthorized {
		return err
	}
	// Naming the folders would cost more requests to a server that is failing.
	return &DeniedError{Reason: fmt.Sprintf("%s could not be checked (%v)", id, err), Inside: g.describe(func(id string) string { return id }), Unchecked: true}
}

// Describe says what is inside, with the paths of the scope's folders.
func (g *Guard) Describe(ctx context.Context) string {
	return g.describe(func(id string) string {
		line, err := g.lineage(ctx, id)
		if err != nil || !line.whole {
			return id
		}
		return "/" + strings.Join(line.names, "/") + " (" + id + ")"
	})
}

func (g *Guard) describe(name func(folderID string) string) string {
	const mostNamed = 10
	s := g.scope
	var folders []string
	for _, id := range s.folders[:min(len(s.folders), mostNamed)] {
		folders = append(folders, name(id))
	}
	if len(s.folders) > mostNamed {
		folders = append(folders, words.Count(len(s.folders)-mostNamed, "more folder"))
	}
	inFolders := strings.Join(folders, ", ")
	isPlain := !slices.ContainsFunc(s.rule.Tests(), func(test uql.Rule) bool { return !isFolderTest(test) || isNegative(test) })
	if isPlain && len(folders) > 0 {
		return inFolders
	}
	const longestRule = 400
	readable := mapFolderTests(s.rule, func(test uql.Rule) uql.Rule { return uql.Test(folderKey, test.Op, testedFolder(test)) })
	matching := fmt.Sprintf("the files that match %.*s", longestRule, readable)
	if len(folders) > 0 {
		return inFolders + ", and there " + matching
	}
	return matching
}

// IsRule reports a scope that is a UniqueQL rule. The nil Guard is no scope.
func (g *Guard) IsRule() bool { return g != nil && g.scope.isRule }

// Top gives the ids of what the scope names, for a listing of the root. If alone is false, more may be inside.
func (g *Guard) Top() (folders, files []string, alone bool) {
	s := g.scope
	return s.folders, s.files, len(s.folders) > 0 || namesFiles(s.rule)
}
