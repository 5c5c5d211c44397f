export const routes = [];
export const resolvers = {};
export function afterPush(_github, _repository) {}
