// The package gives its TypeScript source as its types, which does not compile under this project's settings.
export { default as Constrainautor } from '@kninnug/constrainautor';
