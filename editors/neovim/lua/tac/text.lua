local M = {}

--- Replaces a buffer's lines with a text from the server.
---@param buffer integer
---@param text string
function M.fill(buffer, text)
  local unix_text = text:gsub("\r\n?", "\n"):gsub("\n$", "")
  local lines = vim.split(unix_text, "\n", { plain = true })
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, lines)
end

return M
