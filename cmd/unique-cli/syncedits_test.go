package main

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
)

// editor makes seeded changes on one side, and follows its files through them.
type editor struct {
	*syncStory
	side     side
	onServer bool
	// origins holds the name that each file had when the editor began. A new file has none.
	origins map[string]string
	// renames counts the files and directories that were renamed.
	renames int
}

func (s *syncStory) editorOf(onServer bool) *editor {
	e := &editor{syncStory: s, side: s.directory, onServer: onServer, origins: map[string]string{}}
	if onServer {
		e.side = s.folder
	}
	for name := range e.side.look().files {
		if !isPartial(name) {
			e.origins[name] = name
		}
	}
	return e
}

// isPartial reports a file that a killed download has left.
func isPartial(name string) bool { return strings.HasPrefix(path.Base(name), ".unique-") }

func isWithin(name, dir string) bool { return name == dir || strings.HasPrefix(name, dir+"/") }

func (e *editor) pick(names ...string) string { return names[e.random.IntN(len(names))] }

func (e *editor) log(words ...string) {
	e.t.Log(map[bool]string{false: "local: ", true: "server:"}[e.onServer], strings.Join(words, " "))
}

func (e *editor) change() {
	state := e.side.look()
	names := slices.Sorted(maps.Keys(e.origins))
	if len(names) < 3 {
		e.write(e.freeFileName())
		return
	}
	name, other := e.pick(names...), e.pick(names...)
	switch e.pick("write", "write", "new", "copy", "delete", "touch", "rename", "rename", "move", "over", "swap", "case", "directory", "directory") {
	case "write":
		e.write(name)
	case "new":
		e.write(e.freeFileName())
	case "copy":
		e.put(e.freeFileName(), state.files[name].text)
	case "delete":
		e.log("rm", name)
		e.side.remove(name)
		delete(e.origins, name)
	case "touch":
		e.log("touch", name)
		e.side.touch(name, e.newText())
	case "rename":
		e.renameAndGoOn(name, e.freeFileName())
	case "move":
		e.renameIfFree(name, path.Join(path.Dir(other), path.Base(name)))
	case "over":
		e.rename(name, other)
	case "swap":
		e.swap(name, other)
	case "case":
		e.changeCase(name)
	default:
		e.changeDirectory(path.Dir(name), path.Dir(other))
	}
}

func (e *editor) changeDirectory(dir, other string) {
	switch kind := e.pick("rename", "rename", "rename and edit", "swap", "case"); {
	case dir == ".":
	case kind == "swap" && other != ".":
		e.swap(dir, other)
	case kind == "case":
		e.changeCase(dir)
	default:
		to := e.directoryName()
		inside := slices.DeleteFunc(slices.Sorted(maps.Keys(e.origins)), func(name string) bool { return !isWithin(name, dir) })
		if !isWithin(to, dir) && e.renameIfFree(dir, to) && kind == "rename and edit" {
			e.write(to + strings.TrimPrefix(e.pick(inside...), dir))
		}
	}
}

// renameAndGoOn may then edit the file, or put a new one under its old name.
func (e *editor) renameAndGoOn(from, to string) {
	if next := e.pick("", "", from, to); e.rename(from, to) && next != "" {
		e.write(next)
	}
}

func (e *editor) swap(a, b string) {
	aside := "aside" + path.Ext(a)
	if !isWithin(a, b) && !isWithin(b, a) && e.renameIfFree(a, aside) && e.rename(b, a) {
		e.rename(aside, b)
	}
}

func (e *editor) changeCase(name string) {
	dir, base := path.Split(name)
	first := strings.ToUpper(base[:1])
	if first == base[:1] {
		first = strings.ToLower(first)
	}
	to := dir + first + base[1:]
	state := e.side.look()
	_, isFile := state.files[to]
	_, isFolder := state.folders[to]
	if !isFile && !isFolder && !e.directory.ignoresCase() {
		e.rename(name, to)
	}
}

// directoryName draws from few names, so that a story comes back to them.
func (e *editor) directoryName() string {
	return path.Join(e.pick(".", ".", "hr", "tax"), e.pick("hr", "tax", "law"))
}

func (e *editor) freeFileName() string {
	for {
		neighbour := e.pick(append(slices.Sorted(maps.Keys(e.origins)), ".")...)
		name := path.Join(e.pick(".", "hr", path.Dir(neighbour), e.directoryName()), e.pick("a", "b", "c", "d", "e")+".txt")
		if e.isFree(name) {
			return name
		}
	}
}

// isFree also refuses a name that would stand beside one in another case, or lie below such a name.
func (e *editor) isFree(name string) bool {
	state := e.side.look()
	for _, taken := range slices.Concat(slices.Collect(maps.Keys(state.files)), slices.Collect(maps.Keys(state.folders))) {
		if taken == name || (isWithin(strings.ToLower(name), strings.ToLower(taken)) && !isWithin(name, taken)) {
			return false
		}
	}
	return true
}

func (e *editor) renameIfFree(from, to string) bool { return e.isFree(to) && e.rename(from, to) }

func (e *editor) rename(from, to string) bool {
	if from == to || !e.side.rename(from, to) {
		return false
	}
	e.log("mv", from, to)
	e.renames++
	for name, origin := range maps.Clone(e.origins) {
		if isWithin(name, from) {
			delete(e.origins, name)
			e.origins[to+strings.TrimPrefix(name, from)] = origin
		}
	}
	return true
}

// newText gives half of its texts one size, so that an edit often keeps the size.
func (s *syncStory) newText() string {
	s.written++
	return fmt.Sprintf("text-%03d%s", s.written, strings.Repeat("+", s.random.IntN(2)))
}

func (e *editor) write(name string) {
	text := e.newText()
	e.unshared[text] = e.onServer
	e.put(name, text)
}

func (e *editor) put(name, text string) {
	e.log("printf", text, ">", name)
	e.side.write(name, text)
	if _, exists := e.origins[name]; !exists {
		e.origins[name] = ""
	}
}
