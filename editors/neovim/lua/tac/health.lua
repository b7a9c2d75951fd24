--- :checkhealth tac
local M = {}

local function check_program()
  local problem = require("tac.server").installation_problem()
  local command = vim.lsp.config.tac.cmd
  if problem then
    vim.health.error(problem, "If it is installed elsewhere, see :help tac-settings")
  elseif type(command) == "table" then
    local result = vim.system({ command[1], "--version" }, { text = true }):wait(10000)
    if result.code == 0 then
      vim.health.ok(("%s (%s)"):format(vim.trim(result.stdout), vim.fn.exepath(command[1])))
    else
      vim.health.error(("`%s --version` failed: %s"):format(command[1], result.stderr))
    end
  end
end

local function check_clients()
  if not vim.lsp.is_enabled("tac") then
    return vim.health.warn("The server is turned off.", 'Run :lua vim.lsp.enable("tac")')
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = "tac" })) do
    vim.health.ok(("Running for %d buffer(s)"):format(vim.tbl_count(client.attached_buffers)))
  end
end

function M.check()
  vim.health.start("Language server")
  if vim.fn.has("nvim-0.11.2") == 0 then
    return vim.health.error("tac needs Neovim 0.11.2 or later")
  end
  check_program()
  check_clients()

  vim.health.start("Highlighting")
  if require("tac.treesitter").is_installed() then
    vim.health.ok("The tree-sitter parser is installed")
  else
    vim.health.info("The syntax file is in use. :TaInstallParser adds the tree-sitter parser.")
  end
end

return M
