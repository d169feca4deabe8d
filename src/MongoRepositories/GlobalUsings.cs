// The folders on the way of a call. docs/architecture.md says which may use which.
global using MongoRepositories.Entities;
global using MongoRepositories.Filters;
global using MongoRepositories.Reading;
global using MongoRepositories.Server;
global using MongoRepositories.Store;
global using MongoRepositories.Template;
global using MongoRepositories.Validating;
global using MongoRepositories.Writing;
