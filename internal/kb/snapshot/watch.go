package snapshot

import (
	"context"
	"crypto/rand"
	"errors"
	"sync"
	"time"

	"unique-cli/internal/api"
)

// watched logs every write to files and folders, so that no command can forget the cache.
type watched struct {
	api.Platform
	cache Cache
	warn  func(error)
}

// Watch gives a client whose writes keep the cache right. It calls warn once if that fails.
func (c Cache) Watch(client api.Platform, warn func(error)) api.Platform {
	if c.Dir == "" {
		return client
	}
	var once sync.Once
	return watched{Platform: client, cache: c, warn: func(err error) { once.Do(func() { warn(err) }) }}
}

// write logs what is in doubt while send runs, and then what send says that it has changed.
func (w watched) write(inDoubt touch, send func() (touch, error)) error {
	line := logLine{touch: inDoubt, Write: rand.Text()}
	w.log(line)
	sent := make(chan struct{})
	go func() {
		for {
			select {
			case <-sent:
				return
			case <-time.After(mayStillLand / 2):
				w.log(line) // a long upload is still under way
			}
		}
	}()
	changed, err := send()
	close(sent)
	_, partlyDone := errors.AsType[*api.KeptFoldersError](err)
	switch {
	case err == nil || partlyDone:
		w.log(logLine{touch: changed, Write: line.Write, Done: true})
	case api.Rejected(err):
		// An earlier try may have got through.
		w.log(logLine{touch: inDoubt, Write: line.Write, Done: true})
	default:
		w.log(line)
	}
	return err
}

func (w watched) log(line logLine) {
	err := w.cache.log(line)
	if err != nil {
		err = w.cache.MarkStale()
	}
	w.warnOf(err)
}

func (w watched) warnOf(err error) {
	if err != nil {
		w.warn(err)
	}
}

func (w watched) CreateFolder(ctx context.Context, parentID string, names []string) (made api.Folder, err error) {
	err = w.write(touch{Kind: folderMade}, func() (touch, error) {
		made, err = w.Platform.CreateFolder(ctx, parentID, names)
		return touch{folderMade, made.ID}, err
	})
	return made, err
}

func (w watched) UpdateFolder(ctx context.Context, id string, update api.FolderUpdate) (folder api.Folder, err error) {
	t := touch{folderRenamed, id}
	if update.ParentID != "" {
		t.Kind = folderMoved
		w.warnOf(errors.Join(w.cache.markMove(movedMark), w.cache.markMove(folderMovedMark)))
	}
	err = w.write(t, func() (touch, error) {
		folder, err = w.Platform.UpdateFolder(ctx, id, update)
		return t, err
	})
	return folder, err
}

func (w watched) DeleteFolder(ctx context.Context, id string, recursive bool) error {
	t := touch{folderDeleted, id}
	return w.write(t, func() (touch, error) { return t, w.Platform.DeleteFolder(ctx, id, recursive) })
}

func (w watched) Upload(ctx context.Context, u api.Upload) (file api.File, err error) {
	err = w.write(touch{filesAdded, u.FolderID}, func() (touch, error) {
		file, err = w.Platform.Upload(ctx, u)
		return touch{fileChanged, file.ID}, err
	})
	return file, err
}

func (w watched) UpdateFile(ctx context.Context, id string, update api.FileUpdate) error {
	t := touch{fileChanged, id}
	if update.OwnerID != "" {
		t.Kind = fileMoved
		w.warnOf(w.cache.markMove(movedMark))
	}
	return w.write(t, func() (touch, error) { return t, w.Platform.UpdateFile(ctx, id, update) })
}

func (w watched) DeleteFile(ctx context.Context, id string) error {
	return w.write(touch{fileChanged, id}, func() (touch, error) { return touch{fileDeleted, id}, w.Platform.DeleteFile(ctx, id) })
}

func (w watched) Reingest(ctx context.Context, id string) error {
	t := touch{fileChanged, id}
	return w.write(t, func() (touch, error) { return t, w.Platform.Reingest(ctx, id) })
}

func (w watched) RestoreVersion(ctx context.Context, versionID string) (file *api.File, err error) {
	err = w.write(touch{Kind: unknownChange}, func() (touch, error) {
		file, err = w.Platform.RestoreVersion(ctx, versionID)
		if err != nil {
			return touch{}, err
		}
		return touch{fileChanged, file.ID}, nil
	})
	return file, err
}
