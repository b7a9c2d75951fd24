local M = {}

local server = require("tac.server")

--- Opens the current file in the other format, in an unwritten buffer beside it.
---@param replace boolean whether the buffer may be that of a file that exists
function M.open(replace)
  local source = vim.api.nvim_get_current_buf()
  local format = vim.bo[source].filetype == "ta" and "timbuk" or "ta"
  local target = format == "timbuk" and server.target_at_cursor() or { uri = vim.uri_from_bufnr(source) }
  local stem = vim.api.nvim_buf_get_name(source):gsub("%.ta$", ""):gsub("%.timbuk$", ""):gsub("%.tmb$", "")
  local path = stem .. "." .. format

  ---@param converted { text: string }
  server.request(source, "tac/convert", vim.tbl_extend("error", target, { format = format }), function(converted)
    if not replace and (vim.uv.fs_stat(path) or vim.fn.bufloaded(path) == 1) then
      return server.report(("%s exists. Add ! to replace its text."):format(vim.fs.basename(path)))
    end
    local buffer = vim.fn.bufadd(path)
    vim.bo[buffer].buflisted = true
    vim.api.nvim_open_win(buffer, true, { split = "right" })
    require("tac.text").fill(buffer, converted.text)
  end)
end

return M
