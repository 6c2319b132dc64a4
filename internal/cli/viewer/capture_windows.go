package viewer

// deleteOnClose is FILE_FLAG_DELETE_ON_CLOSE. Windows does not let us delete a file that
// the viewer still holds, but with this flag it deletes the file itself when the viewer ends.
const deleteOnClose = 0x04000000
