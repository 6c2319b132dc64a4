// Package style holds the rules for our own source that no linter checks.
package style

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNoStatementIsHidden(t *testing.T) {
	files := token.NewFileSet()
	checked := 0
	err := filepath.WalkDir(filepath.Join("..", "..", ".."), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		checked++
		for _, statement := range hiddenStatements(files, file) {
			t.Errorf("%s: give this statement a line of its own", files.Position(statement.Pos()))
		}
		return nil
	})
	require.NoError(t, err)
	assert.Greater(t, checked, 100, "the walk must reach the source")
}

func TestWhatCountsAsHidden(t *testing.T) {
	for source, hidden := range map[string]bool{
		"if err := run(); err != nil {}":           false,
		"if n, err = run(); err != nil {}":         false,
		"if value, ok := m[key]; ok {}":            false,
		"switch n := count(); { case n > 1: }":     false,
		"if run(); done {}":                        true,
		"if n++; n > 1 {}":                         true,
		"if all = append(all, x); len(all) > 1 {}": true,
		"if n := count(); done {}":                 true,
		"if done {} else if run(); more {}":        true,
		"switch run(); { case done: }":             true,
		"defer func() { stop(); cancel() }()":      true,
	} {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "", "package p\nfunc f() {\n"+source+"\n}", 0)
		require.NoError(t, err)
		assert.Equal(t, hidden, len(hiddenStatements(files, file)) > 0, source)
	}
}

// hiddenStatements finds those that share a line with another, and those in the
// header of an if or a switch that do more than prepare its test.
func hiddenStatements(files *token.FileSet, file *ast.File) (hidden []ast.Stmt) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.IfStmt:
			if !preparesTest(node.Init, []ast.Expr{node.Cond}) {
				hidden = append(hidden, node.Init)
			}
		case *ast.SwitchStmt:
			if !preparesTest(node.Init, testsOf(node)) {
				hidden = append(hidden, node.Init)
			}
		case *ast.BlockStmt:
			for i := 1; i < len(node.List); i++ {
				if files.Position(node.List[i-1].End()).Line == files.Position(node.List[i].Pos()).Line {
					hidden = append(hidden, node.List[i])
				}
			}
		}
		return true
	})
	return hidden
}

func testsOf(statement *ast.SwitchStmt) (tests []ast.Expr) {
	if statement.Tag != nil {
		tests = append(tests, statement.Tag)
	}
	for _, clause := range statement.Body.List {
		tests = append(tests, clause.(*ast.CaseClause).List...)
	}
	return tests
}

// preparesTest allows a header to declare what is tested, or to set err and test it.
func preparesTest(header ast.Stmt, tests []ast.Expr) bool {
	if header == nil {
		return true
	}
	assignment, ok := header.(*ast.AssignStmt)
	if !ok {
		return false
	}
	return slices.ContainsFunc(assignment.Lhs, func(target ast.Expr) bool {
		name, ok := target.(*ast.Ident)
		return ok && (assignment.Tok == token.DEFINE || name.Name == "err") && mentions(tests, name.Name)
	})
}

func mentions(tests []ast.Expr, name string) bool {
	for _, test := range tests {
		for node := range ast.Preorder(test) {
			if used, ok := node.(*ast.Ident); ok && used.Name == name {
				return true
			}
		}
	}
	return false
}
