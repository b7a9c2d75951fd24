--- Builds and uses the tree-sitter parser, which is optional.
local M = {}

local server = require("tac.server")

--- grammar/ in the checkout that holds this plugin.
---@return string
local function grammar_folder()
  local this_file = assert(vim.uv.fs_realpath(debug.getinfo(1, "S").source:sub(2)))
  return vim.fs.normalize(vim.fs.joinpath(vim.fs.dirname(this_file), "../../../../grammar"))
end

--- Whether Neovim has both the parser and highlight queries that suit it.
---@return boolean
function M.is_installed()
  local loaded, query = pcall(function()
    return vim.treesitter.language.add("ta") and vim.treesitter.query.get("ta", "highlights")
  end)
  return loaded and query ~= nil
end

---@param buffer integer
function M.highlight_if_installed(buffer)
  if M.is_installed() then
    vim.treesitter.start(buffer, "ta")
  end
end

---@param grammar string
---@param parser string where to put it
---@return string? failure
local function compile(grammar, parser)
  local compiler = vim.split(vim.env.CC or "cc", " ", { trimempty = true })
  if vim.fn.executable(compiler[1]) == 0 then
    return ("There is no C compiler called %s. Set $CC to one."):format(compiler[1])
  end
  -- Writing over a library that is loaded would crash Neovim, so the new one takes its place by a rename.
  local built = parser .. ".new"
  local arguments = { "-shared", "-fPIC", "-O2", "-Isrc", "src/parser.c", "src/scanner.c", "-o", built }
  local result = vim.system(vim.list_extend(compiler, arguments), { cwd = grammar, text = true }):wait()
  if result.code ~= 0 then
    return "The parser did not compile:\n" .. result.stderr
  end
  return select(2, vim.uv.fs_rename(built, parser))
end

--- Puts the parser and its queries in Neovim's data folder, together, so that they always match.
function M.install()
  local grammar = grammar_folder()
  if not vim.uv.fs_stat(grammar .. "/src/parser.c") then
    return server.report("The grammar is missing. Load this plugin from a whole checkout of tac.")
  end
  local site = vim.fn.stdpath("data") .. "/site"
  vim.fn.mkdir(site .. "/parser", "p")
  vim.fn.mkdir(site .. "/queries/ta", "p")
  local failure = compile(grammar, site .. "/parser/ta.so")
  if failure then
    return server.report(failure)
  end
  for query in vim.fs.dir(grammar .. "/queries") do
    assert(vim.uv.fs_copyfile(grammar .. "/queries/" .. query, site .. "/queries/ta/" .. query))
  end

  -- This also makes Neovim look again at a folder that did not exist when it started.
  vim.opt.runtimepath:append(site)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == "ta" then
      M.highlight_if_installed(buffer)
    end
  end
  vim.notify("tac: Installed the parser.")
end

return M
