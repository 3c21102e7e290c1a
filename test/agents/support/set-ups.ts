// How to run each agent against the mock model, with no login and no network.

/** Made up. Claude Code remembers an approved key by its last 20 characters. */
const KEY = 'sk-mock-0123456789abcdefghijklmnopqrstuv';

interface Surroundings {
  /** The mock model's address. */
  url: string;
  /** An empty git repository. */
  project: string;
  /** Leaves out the settings that answer the dialogs of a first run. */
  firstRun: boolean;
}

export interface SetUp {
  command: string[];
  env: Record<string, string>;
  /** By path in the home folder. An object is written as JSON. */
  files: Record<string, string | object>;
}

const GEMINI_OFFLINE = { privacy: { usageStatisticsEnabled: false }, telemetry: { enabled: false } };

export const SET_UPS: Record<string, (surroundings: Surroundings) => SetUp> = {
  claude: ({ url, project, firstRun }) => ({
    command: ['claude', '--permission-mode', 'default'],
    env: {
      ANTHROPIC_BASE_URL: url,
      ANTHROPIC_API_KEY: KEY,
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
      DISABLE_AUTOUPDATER: '1',
      DISABLE_TELEMETRY: '1',
      DISABLE_ERROR_REPORTING: '1',
    },
    files: {
      '.claude.json': {
        // Onboarding itself exits when it cannot reach Anthropic.
        hasCompletedOnboarding: true,
        theme: 'dark',
        ...(!firstRun && {
          customApiKeyResponses: { approved: [KEY.slice(-20)], rejected: [] },
          projects: { [project]: { hasTrustDialogAccepted: true } },
        }),
      },
    },
  }),

  codex: ({ url, project, firstRun }) => ({
    command: ['codex'],
    env: { MOCK_KEY: KEY },
    files: {
      '.codex/config.toml': `model = "mock-model"
model_provider = "mock"
approval_policy = "on-request"
sandbox_mode = "read-only"
check_for_update_on_startup = false
[features]
default_mode_request_user_input = true
[analytics]
enabled = false
[feedback]
enabled = false
[model_providers.mock]
name = "mock"
base_url = "${url}/v1"
env_key = "MOCK_KEY"
wire_api = "responses"
${firstRun ? '' : `[projects.${JSON.stringify(project)}]\ntrust_level = "trusted"`}
`,
    },
  }),

  gemini: ({ url, project, firstRun }) => ({
    // With a named model, Gemini does not first ask the API which one to use.
    command: ['gemini', '-m', 'gemini-2.5-pro'],
    env: { GEMINI_API_KEY: KEY, GOOGLE_GEMINI_BASE_URL: url },
    files: {
      '.gemini/settings.json': {
        ...GEMINI_OFFLINE,
        general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
        ...(!firstRun && { security: { auth: { selectedType: 'gemini-api-key' } } }),
      },
      '.gemini/trustedFolders.json': firstRun ? {} : { [project]: 'TRUST_FOLDER' },
    },
  }),

  qwen: ({ url, firstRun }) => ({
    command: ['qwen'],
    env: { OPENAI_API_KEY: KEY, OPENAI_BASE_URL: `${url}/v1`, OPENAI_MODEL: 'mock-model' },
    files: {
      '.qwen/settings.json': {
        ...GEMINI_OFFLINE,
        general: { enableAutoUpdate: false },
        tools: { approvalMode: 'default' },
        // Qwen asks whether to trust a folder only where that is switched on.
        security: { auth: { selectedType: 'openai' }, folderTrust: { enabled: firstRun } },
      },
    },
  }),

  opencode: ({ url }) => ({
    command: ['opencode'],
    env: {
      OPENCODE_DISABLE_AUTOUPDATE: '1',
      OPENCODE_DISABLE_MODELS_FETCH: '1',
      OPENCODE_DISABLE_DEFAULT_PLUGINS: '1',
      OPENCODE_DISABLE_LSP_DOWNLOAD: '1',
      // It installs a package for plug-ins as it starts, and would go on trying for over a minute.
      npm_config_offline: 'true',
      npm_config_fetch_retries: '0',
    },
    files: {
      '.config/opencode/opencode.json': {
        autoupdate: false,
        share: 'disabled',
        model: 'mock/mock-model',
        permission: { bash: 'ask', edit: 'ask' },
        enabled_providers: ['mock'],
        provider: {
          mock: {
            npm: '@ai-sdk/openai-compatible',
            options: { baseURL: `${url}/v1`, apiKey: KEY },
            models: { 'mock-model': {} },
          },
        },
      },
    },
  }),

  copilot: ({ url, project, firstRun }) => ({
    command: ['copilot'],
    env: {
      COPILOT_OFFLINE: 'true',
      COPILOT_AUTO_UPDATE: 'false',
      COPILOT_PROVIDER_BASE_URL: `${url}/v1`,
      COPILOT_PROVIDER_API_KEY: KEY,
      COPILOT_MODEL: 'mock-model',
    },
    files: { '.copilot/config.json': { trustedFolders: firstRun ? [] : [project] } },
  }),

  pi: ({ url }) => ({
    command: ['pi', '--provider', 'mock', '--model', 'mock-model'],
    env: { PI_OFFLINE: '1', PI_SKIP_VERSION_CHECK: '1', PI_TELEMETRY: '0' },
    files: {
      '.pi/agent/models.json': {
        providers: {
          mock: {
            baseUrl: `${url}/v1`,
            api: 'openai-completions',
            apiKey: KEY,
            models: [{ id: 'mock-model' }],
          },
        },
      },
    },
  }),
};
