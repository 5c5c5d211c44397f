export const routes = [];
export const resolvers = {};
